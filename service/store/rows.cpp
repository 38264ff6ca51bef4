#include "service/store/rows.hpp"

#include <unordered_set>

#include "service/base/json.hpp"
#include "service/store/schema.hpp"

namespace idngate::store {
namespace {

using namespace bundle;
using Kind = StoreError::Kind;

// The log begins with the same columns as the names.
constexpr std::string_view name_columns =
    "id, bundle, zone, label, role, tag, registrar, registrant, created, updated, version";
constexpr std::string_view log_columns =
    "id, bundle, zone, label, role, tag, registrar, registrant, created, at, position, action, after_mark";

[[noreturn]] void refuse_row(Row row, std::string_view column) {
  throw StoreError(Kind::lasting,
                   concat("the store has a row that cannot be read: the ", column, " of ", quote(row[0])));
}

std::int64_t number_at(Row row, std::size_t index, std::string_view column) {
  const auto number = parse_number<std::int64_t>(row[index]);
  if (!number) refuse_row(row, column);
  return *number;
}

/// Reuses the memory of `name`.
void parse_name(Row row, HeldName& name) {
  const auto role = parse_word<Role>(row[4], role_words);
  if (!role) refuse_row(row, "role");
  if (row[3].empty() || row[3].size() > max_label_length) refuse_row(row, "label");
  if (row[7].size() > max_holder_id_size) refuse_row(row, "registrant");
  name.id = number_at(row, 0, "id");
  name.bundle = number_at(row, 1, "bundle");
  name.zone = row[2];
  name.label = row[3];
  name.role = *role;
  name.tag = row[5];
  name.holder.registrar = row[6];
  name.holder.registrant = row[7];
  name.created = row[8].empty() ? 0 : number_at(row, 8, "time of creation");
  name.updated = row[9].empty() ? 0 : number_at(row, 9, "time of change");
  name.version = number_at(row, 10, "version");
}

Change parse_change(Row row) {
  const auto action = parse_word<Action>(row[11], action_words);
  if (!action) refuse_row(row, "action");
  Change change{*action};
  parse_name(row, change.name);
  return change;
}

void fill_cells(const HeldName& name, std::vector<Cell>& cells) {
  cells = {name.id,
           name.bundle,
           name.zone,
           name.label,
           word_for(name.role, role_words),
           name.tag,
           name.holder.registrar,
           name.holder.registrant,
           name.created != 0 ? Cell(name.created) : Cell(nullptr),
           name.updated,
           name.version};
}

std::string as_json(const std::vector<Position>& numbers) {
  std::string text;
  json::Writer(text).array(numbers);
  text.pop_back();
  return text;
}

}  // namespace

Head read_head(Database& database, Reading reading) {
  const Dialect& dialect = database.dialect();
  // It names the other tables too, so that it fails on a store that has lost its names or has a newer format.
  const std::string sql = concat(
      "SELECT store_id, position, mark, names, since, ", dialect.now, ", ", dialect.is_standby,
      ", (SELECT version FROM idngate_schema), (SELECT 1 FROM idngate_names WHERE false) FROM idngate_head",
      reading == Reading::locking ? dialect.for_update : "");
  std::vector<Head> heads;
  bool is_standby = false;
  bool is_current = true;
  const Visit visit = [&](Row row) {
    heads.push_back({std::string(row[0]),
                     {number_at(row, 1, "position"), number_at(row, 2, "mark")},
                     number_at(row, 3, "count of names"),
                     number_at(row, 4, "beginning"),
                     number_at(row, 5, "time")});
    is_standby = row[6] != "0";
    is_current = parse_number<int>(row[7]) == current_format;
  };
  reading == Reading::alone ? database.read_alone(sql, visit) : database.run(sql, {}, visit);
  if (is_standby) throw StoreError(Kind::passing, "the server is a standby, which may lag");
  if (heads.size() != 1 || !is_current)
    throw StoreError(Kind::changed, "the store has been emptied, or has another format now");
  return heads[0];
}

void read_names(Database& database, const std::function<void(const HeldName&)>& visit) {
  HeldName name;
  database.scan(concat("SELECT ", name_columns, " FROM idngate_names"), {}, [&](Row row) {
    parse_name(row, name);
    visit(name);
  });
}

void read_log(Database& database, Position from, Point end,
              const std::function<void(const LogBatch&)>& visit) {
  LogBatch batch;
  Position last = from;
  const auto finish = [&](std::int64_t next_mark) {
    batch.after = {last, next_mark};
    if (!batch.changes.empty()) visit(batch);
    batch = {batch.after};
  };
  const auto require_whole = [](bool is_whole) {
    if (!is_whole) throw StoreError(Kind::changed, "the store's log has a gap");
  };
  database.scan(concat("SELECT ", log_columns,
                       " FROM idngate_log WHERE position > $1 AND position <= $2 ORDER BY position"),
                {concat(from), concat(end.position)}, [&](Row row) {
                  const std::int64_t mark = number_at(row, 12, "mark");
                  if (batch.changes.empty() || mark != batch.before.mark) finish(mark);
                  require_whole(batch.changes.emplace_back(parse_change(row)).name.version == ++last);
                });
  require_whole(last == end.position);
  finish(end.mark);
}

void write_log(Database& database, const LogBatch& batch) {
  auto next = batch.changes.begin();
  database.insert(concat("idngate_log (", log_columns, ')'), [&](std::vector<Cell>& cells) {
    if (next == batch.changes.end()) return cells.clear();
    fill_cells(next->name, cells);
    cells.emplace_back(word_for((next++)->action, action_words));
    cells.emplace_back(batch.before.mark);
  });

  // Of several changes to a name, the last one counts.
  std::unordered_set<Position> seen;
  std::vector<Position> outdated;
  std::vector<const HeldName*> current;
  for (auto change = batch.changes.rbegin(); change != batch.changes.rend(); ++change) {
    if (!seen.insert(change->name.id).second) continue;
    if (change->name.id <= batch.before.position) outdated.push_back(change->name.id);
    if (change->action != Action::release) current.push_back(&change->name);
  }
  const std::ptrdiff_t growth = std::ssize(current) - std::ssize(outdated);
  if (!outdated.empty())
    database.run(concat("DELETE FROM idngate_names WHERE id ", database.dialect().in_json),
                 {as_json(outdated)});
  database.insert(concat("idngate_names (", name_columns, ')'), [&](std::vector<Cell>& cells) {
    if (current.empty()) return cells.clear();
    fill_cells(*current.back(), cells);
    current.pop_back();
  });
  database.run("UPDATE idngate_head SET position = $1, mark = $2, names = names + $3",
               {concat(batch.after.position), concat(batch.after.mark), concat(growth)});
}

Changes read_history(Database& database, std::string_view zone, std::string_view label, Position bundle) {
  Transaction transaction(database, Purpose::read);
  std::vector<Position> bundles{bundle};
  database.run("SELECT bundle FROM idngate_log WHERE zone = $1 AND label = $2 AND action = 'release'",
               {zone, label}, [&](Row row) { bundles.push_back(number_at(row, 0, "bundle")); });
  const std::string_view in_bundles = database.dialect().in_json;
  Changes changes;
  database.run(
      concat("SELECT ", log_columns, " FROM idngate_log WHERE position ", in_bundles, " UNION ALL SELECT ",
             log_columns, " FROM idngate_log WHERE bundle <> position AND action <> 'update' AND bundle ",
             in_bundles, " ORDER BY position"),
      {as_json(bundles)}, [&](Row row) { changes.push_back(parse_change(row)); });
  transaction.commit();
  return changes;
}

std::vector<std::string> read_names_released_after(Database& database, Time time) {
  Transaction transaction(database, Purpose::read);
  std::vector<std::string> names;
  database.run("SELECT label, zone FROM idngate_log WHERE action = 'release' AND at > $1", {concat(time)},
               [&](Row row) { names.push_back(concat(row[0], '.', row[1])); });
  transaction.commit();
  return names;
}

}  // namespace idngate::store
