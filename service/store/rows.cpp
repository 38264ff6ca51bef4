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
    "id, bundle, zone, label, role, tag, registrar, registrant, created, updated, version, as_of, prepared";
constexpr std::string_view log_columns =
    "id, bundle, zone, label, role, tag, registrar, registrant, created, at, position, as_of, prepared, "
    "action, after_mark, author, request_id, former_bundle, lifted";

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
  name.as_of = row[11].empty() ? 0 : number_at(row, 11, "time of its list");
  name.is_prepared = !row[12].empty();
}

std::int64_t mark_before(Row row) { return number_at(row, 14, "mark"); }

Cell text_or_null(const std::string& text) { return text.empty() ? Cell(nullptr) : Cell(text); }

Cell number_or_null(std::int64_t number) { return number == 0 ? Cell(nullptr) : Cell(number); }

void fill_cells(const HeldName& name, std::vector<Cell>& cells) {
  cells = {name.id,
           name.bundle,
           name.zone,
           name.label,
           word_for(name.role, role_words),
           name.tag,
           name.holder.registrar,
           name.holder.registrant,
           number_or_null(name.created),
           name.updated,
           name.version,
           number_or_null(name.as_of),
           number_or_null(name.is_prepared ? 1 : 0)};
}

/// Groups the entries of the log into its transactions.
class Replay {
 public:
  Replay(Position from, const VisitBatch& visit) : visit_(visit), last_(from) {}

  void add(Change change, std::int64_t mark) {
    if (batch_.changes.empty() || mark != batch_.before.mark) end_batch(mark);
    require_whole(batch_.changes.emplace_back(std::move(change)).name.version == ++last_);
  }

  void finish(Point end) {
    require_whole(last_ == end.position);
    end_batch(end.mark);
  }

 private:
  static void require_whole(bool is_whole) {
    if (!is_whole) throw StoreError(Kind::changed, "the store's log has a gap");
  }

  void end_batch(std::int64_t next_mark) {
    batch_.after = {last_, next_mark};
    if (!batch_.changes.empty()) visit_(batch_);
    batch_ = {batch_.after};
  }

  const VisitBatch& visit_;
  LogBatch batch_;
  Position last_;
};

}  // namespace

std::string_view columns_of_log() { return log_columns; }

Change parse_change(Row row) {
  const auto action = parse_word<Action>(row[13], action_words);
  if (!action) refuse_row(row, "action");
  Change change{*action, {}, {std::string(row[15]), std::string(row[16])}};
  if (!row[17].empty()) change.former_bundle = number_at(row, 17, "former bundle");
  change.lifted = row[18];
  parse_name(row, change.name);
  return change;
}

std::string as_json(const std::vector<Position>& numbers) {
  return json::text_of([&](json::Writer& out) { out.array(numbers); });
}

LogTail::LogTail(Database& database, Reading reading, std::optional<Position> from) : from_(from) {
  const SqlFragments& fragments = database.sql_fragments();
  // It names the other tables too, so that it fails on a store that has lost its names or has a newer format.
  database.queue(concat("SELECT store_id, position, mark, names, since, ", fragments.now,
                        ", forgotten_position, forgotten_before, restored, ", fragments.is_standby,
                        ", (SELECT version FROM idngate_schema), clock, forgotten_time, (SELECT 1 FROM "
                        "idngate_names WHERE false) FROM idngate_head",
                        reading == Reading::locking ? fragments.for_update : ""),
                 {}, [this](Row row) {
                   const auto number = [row](std::size_t index) { return number_at(row, index, "head"); };
                   heads_.push_back({std::string(row[0]),
                                     {number(1), number(2)},
                                     number(3),
                                     number(4),
                                     std::max(number(5), number(11)),
                                     number(6),
                                     number(7),
                                     number(8),
                                     number(12)});
                   is_standby_ = row[9] != "0";
                   is_current_ = parse_number<int>(row[10]) == current_format;
                 });
  // A statement of its own, because one that has waited for the lock does not see what the last holder wrote.
  constexpr Position most_entries = 2000;
  if (!from) return;
  database.queue(concat("SELECT ", log_columns, " FROM idngate_log WHERE position > ", *from,
                        " AND position <= ", *from + most_entries, " ORDER BY position"),
                 {}, [this](Row row) { entries_.emplace_back(parse_change(row), mark_before(row)); });
}

const Head& LogTail::head() const {
  if (is_standby_) throw StoreError(Kind::passing, "the server is a standby, which may lag");
  if (heads_.size() != 1 || !is_current_)
    throw StoreError(Kind::changed, "the store has been emptied, or has another format now");
  return heads_[0];
}

bool LogTail::replay(const VisitBatch& visit) {
  const Point end = head().point;
  std::erase_if(entries_, [&](const auto& entry) { return entry.first.name.version > end.position; });
  if (!from_ || *from_ + std::ssize(entries_) != end.position) return false;
  Replay replay(*from_, visit);
  for (auto& [change, mark] : entries_) replay.add(std::move(change), mark);
  replay.finish(end);
  return true;
}

Head read_head(Database& database, Reading reading) {
  const LogTail tail(database, reading, std::nullopt);
  database.flush();
  return tail.head();
}

void read_names(Database& database, const std::function<void(const HeldName&)>& visit) {
  HeldName name;
  database.scan(concat("SELECT ", name_columns, " FROM idngate_names"), {}, [&](Row row) {
    parse_name(row, name);
    visit(name);
  });
}

void read_log(Database& database, Position from, Point end, const VisitBatch& visit) {
  Replay replay(from, visit);
  database.scan(concat("SELECT ", log_columns,
                       " FROM idngate_log WHERE position > $1 AND position <= $2 ORDER BY position"),
                {concat(from), concat(end.position)},
                [&](Row row) { replay.add(parse_change(row), mark_before(row)); });
  replay.finish(end);
}

void write_log(Database& database, const LogBatch& batch) {
  auto next = batch.changes.begin();
  database.insert("idngate_log", log_columns, [&](std::vector<Cell>& cells) {
    if (next == batch.changes.end()) return cells.clear();
    fill_cells(next->name, cells);
    cells.insert(cells.end(), {word_for(next->action, action_words), batch.before.mark,
                               text_or_null(next->origin.author), text_or_null(next->origin.request_id),
                               number_or_null(next->former_bundle), text_or_null(next->lifted)});
    ++next;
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
    database.queue(concat("DELETE FROM idngate_names WHERE id ", database.sql_fragments().in_json),
                   {as_json(outdated)});
  database.insert("idngate_names", name_columns, [&](std::vector<Cell>& cells) {
    if (current.empty()) return cells.clear();
    fill_cells(*current.back(), cells);
    current.pop_back();
  });
  database.queue("UPDATE idngate_head SET position = $1, mark = $2, names = names + $3, clock = $4",
                 {concat(batch.after.position), concat(batch.after.mark), concat(growth),
                  concat(batch.changes.back().name.updated)});
}

}  // namespace idngate::store
