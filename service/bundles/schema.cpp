#include "service/bundles/schema.hpp"

#include "core/base/text.hpp"

namespace idngate::bundles {

std::vector<Migration> migrations(const Dialect& dialect) {
  const std::string name = concat(dialect.name_type, " NOT NULL");
  return {{
      "CREATE TABLE idngate_schema (version INTEGER NOT NULL)",
      "INSERT INTO idngate_schema VALUES (0)",
      concat("CREATE TABLE idngate_zones (zone ", name,
             " PRIMARY KEY, key_fingerprint TEXT NOT NULL, "
             "collision_digest TEXT NOT NULL, pulse BIGINT NOT NULL)"),
      concat("CREATE TABLE idngate_names (id ", dialect.id_column, ", zone ", name, ", label ", name,
             ", variant_key ", name, ", bundle ", name,
             ", role TEXT NOT NULL, tag TEXT NOT NULL, registrar TEXT NOT NULL, registrant TEXT NOT NULL)"),
      "CREATE UNIQUE INDEX idngate_names_label ON idngate_names (zone, label)",
      "CREATE INDEX idngate_names_key ON idngate_names (zone, variant_key)",
      "CREATE INDEX idngate_names_bundle ON idngate_names (zone, bundle)",
  }};
}

std::size_t schema_version(Database& database) {
  if (database.run(std::string(database.dialect().table_exists), {"idngate_schema"}).empty()) return 0;
  const std::vector<Row> rows = database.run("SELECT version FROM idngate_schema", {});
  const auto version = rows.size() == 1 ? parse_number<std::size_t>(rows[0][0]) : std::nullopt;
  if (!version) throw StoreUnusable("the store's table idngate_schema does not hold one version");
  return *version;
}

void migrate(Database& database, const std::vector<Migration>& steps) {
  const auto known_version = [&] {
    const std::size_t version = schema_version(database);
    if (version <= steps.size()) return version;
    throw StoreUnusable(concat("the store has format version ", version,
                               ", from a newer idngate; this one knows up to ", steps.size()));
  };
  const bool is_current = known_version() == steps.size();
  database.prepare_for_writing();
  if (is_current) return;

  Transaction transaction(database, "(schema)");
  // Another replica may have been quicker.
  for (std::size_t version = known_version(); version < steps.size(); ++version) {
    for (const std::string& statement : steps[version]) database.run(statement, {});
  }
  database.run("UPDATE idngate_schema SET version = $1", {concat(steps.size())});
  transaction.commit();
}

std::unique_ptr<Database> open_store(const StoreOptions& options, std::optional<Clock::time_point> deadline) {
  std::unique_ptr<Database> database = open_database(options, deadline);
  migrate(*database, migrations(database->dialect()));
  return database;
}

}  // namespace idngate::bundles
