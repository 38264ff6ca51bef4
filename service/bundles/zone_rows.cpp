#include "service/bundles/zone_rows.hpp"

#include "service/base/json.hpp"

namespace idngate::bundles {
namespace {

constexpr std::string_view columns = "label, variant_key, bundle, role, tag, registrar, registrant";
constexpr std::size_t column_count = 7;

// Long scans go in pages, so that memory is flat and each statement ends well within the timeout.
constexpr std::string_view page = " LIMIT 2000";

HeldName held_name(Row& row) {
  return {std::move(row[0]), std::move(row[1]),
          std::move(row[2]), parse_role(row[3]).value_or(Role::input),
          std::move(row[4]), {std::move(row[5]), std::move(row[6])}};
}

ZoneState zone_state(const Row& row) {
  return {row[0], row[1], parse_number<std::int64_t>(row[2]).value_or(0)};
}

std::string as_json(const std::vector<std::string>& texts) {
  std::string out;
  json::Writer(out).array(texts);
  return out;
}

/// Many rows travel as one JSON parameter, which both databases can unpack.
std::string as_json(std::span<const HeldName> names) {
  std::string out;
  {
    json::Writer writer(out);
    writer.array(names, [&](const HeldName& name) {
      writer.array(Parameters{name.label, name.key, name.bundle, word_for(name.role, role_words), name.tag,
                              name.holder.registrar, name.holder.registrant});
    });
  }
  return out;
}

std::string insert_statement(const Dialect& dialect) {
  return concat(
      "INSERT INTO idngate_names (zone, ", columns,
      ") SELECT $1, value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6 FROM ",
      dialect.json_rows);
}

}  // namespace

std::map<std::string, ZoneState> zone_states(Database& database) {
  std::map<std::string, ZoneState> states;
  for (const Row& row :
       database.run("SELECT key_fingerprint, collision_digest, pulse, zone FROM idngate_zones", {}))
    states[row[3]] = zone_state(row);
  return states;
}

void for_each_held_name(Database& database,
                        const std::function<void(const std::string& zone, const HeldName&)>& visit) {
  const std::string sql =
      concat("SELECT ", columns, ", zone, id FROM idngate_names WHERE id > $1 ORDER BY id", page);
  database.run(std::string(database.dialect().begin_snapshot), {});
  for (std::vector<Row> rows = database.run(sql, {"0"}); !rows.empty();
       rows = database.run(sql, {rows.back().back()})) {
    for (Row& row : rows) visit(row[column_count], held_name(row));
  }
  database.run("COMMIT", {});
}

NamesByKey ZoneRows::with_keys(const std::vector<std::string>& keys, std::string_view collision_digest) {
  // One statement, so that the digest and the rows are of the same moment. The digest's row sorts first.
  std::vector<Row> rows =
      database_.run(concat("SELECT ", columns, ", id FROM idngate_names WHERE zone = $1 AND variant_key ",
                           keys.size() == 1 ? "= $2" : database_.dialect().in_json,
                           " UNION ALL SELECT '', '', '', '', collision_digest, '', '', 0 FROM idngate_zones "
                           "WHERE zone = $1 ORDER BY 8"),
                    {zone_, keys.size() == 1 ? keys[0] : as_json(keys)});
  if (rows.empty() || !rows[0][0].empty() || rows[0][4] != collision_digest) {
    throw OtherRevision(
        concat("the store keeps zone ", zone_, " under the variant rules of another policy revision"));
  }
  NamesByKey found;
  for (Row& row : std::span(rows).subspan(1)) {
    HeldName name = held_name(row);
    found[name.key].push_back(std::move(name));
  }
  return found;
}

std::vector<HeldName> ZoneRows::select(std::string_view condition, std::string_view parameter) {
  std::vector<HeldName> names;
  for (Row& row :
       database_.run(concat("SELECT ", columns, " FROM idngate_names WHERE zone = $1 AND ", condition),
                     {zone_, parameter})) {
    names.push_back(held_name(row));
  }
  return names;
}

std::vector<HeldName> ZoneRows::with_labels(const std::vector<std::string>& labels) {
  return select(concat("label ", database_.dialect().in_json), as_json(labels));
}

std::vector<HeldName> ZoneRows::in_bundle(std::string_view input_label) {
  return select("bundle = $2 ORDER BY id", input_label);
}

std::vector<HeldName> ZoneRows::after(std::string_view label) {
  return select(concat("label > $2 ORDER BY label", page), label);
}

std::vector<ZoneRows::KeyGroup> ZoneRows::keys_after(std::string_view key) {
  std::vector<KeyGroup> groups;
  for (const Row& row : database_.run(concat("SELECT variant_key, count(*), min(label), min(tag) FROM "
                                             "idngate_names WHERE zone = $1 AND variant_key > $2 "
                                             "GROUP BY variant_key ORDER BY variant_key",
                                             page),
                                      {zone_, key})) {
    groups.push_back({row[0], row[1] != "1", row[2], row[3]});
  }
  return groups;
}

void ZoneRows::insert(std::span<const HeldName> names) {
  database_.run(insert_statement(database_.dialect()), {zone_, as_json(names)});
}

void ZoneRows::update_keys(std::span<const HeldName> names) {
  // An upsert takes the unique index for each row, where a join would be left to the planner's guess.
  database_.run(
      concat(insert_statement(database_.dialect()),
             " WHERE true ON CONFLICT (zone, label) DO UPDATE SET variant_key = excluded.variant_key"),
      {zone_, as_json(names)});
}

void ZoneRows::update_holder(std::string_view input_label, const Holder& holder) {
  database_.run(
      "UPDATE idngate_names SET registrar = coalesce(nullif($3, ''), registrar), registrant = "
      "coalesce(nullif($4, ''), registrant) "
      "WHERE zone = $1 AND bundle = $2",
      {zone_, input_label, holder.registrar, holder.registrant});
}

void ZoneRows::erase_label(std::string_view label) {
  database_.run("DELETE FROM idngate_names WHERE zone = $1 AND label = $2", {zone_, label});
}

void ZoneRows::erase_bundle(std::string_view input_label) {
  database_.run("DELETE FROM idngate_names WHERE zone = $1 AND bundle = $2", {zone_, input_label});
}

std::optional<ZoneState> ZoneRows::state() {
  const std::vector<Row> rows = database_.run(
      "SELECT key_fingerprint, collision_digest, pulse FROM idngate_zones WHERE zone = $1", {zone_});
  if (rows.empty()) return std::nullopt;
  return zone_state(rows[0]);
}

void ZoneRows::set_state(const ZoneState& state) {
  database_.run(
      "INSERT INTO idngate_zones VALUES ($1, $2, $3, $4) ON CONFLICT (zone) DO UPDATE SET key_fingerprint = "
      "$2, collision_digest = $3, pulse = $4",
      {zone_, state.key_fingerprint, state.collision_digest, concat(state.pulse)});
}

void ZoneRows::advance_pulse(std::int64_t from) {
  database_.run("UPDATE idngate_zones SET pulse = pulse + 1 WHERE zone = $1 AND pulse = $2",
                {zone_, concat(from)});
}

}  // namespace idngate::bundles
