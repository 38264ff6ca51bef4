#include "service/store/schema.hpp"

#include <set>

#include "core/base/text.hpp"
#include "service/base/embedded.hpp"

namespace idngate::store {
namespace {

using Kind = StoreError::Kind;

struct Relations {
  std::set<std::string, std::less<>> in_reach;
  std::string other_schema;  ///< One that has a store, if any does.
};

Relations relations_in(Database& database) {
  Relations relations;
  database.run(std::string(database.sql_fragments().relations), {}, [&](Row row) {
    if (row[1].empty()) relations.in_reach.emplace(row[0]);
    if (!row[1].empty() && row[0] == "idngate_schema") relations.other_schema = row[1];
  });
  return relations;
}

void require_leave_to_create(Database& database, Creation creation) {
  const std::string elsewhere = relations_in(database).other_schema;
  if (!elsewhere.empty() && creation != Creation::always) {
    throw StoreError(Kind::unusable,
                     concat(database.describe(), " has a store in the schema ", elsewhere,
                            ", which this role's search_path or privileges hide; only 'idngate bundles init' "
                            "makes a second store"));
  }
  if (creation == Creation::never) {
    throw StoreError(Kind::missing, concat("there is no existing bundle store in ", database.describe(),
                                           "; 'idngate bundles init' makes one"));
  }
  if (const std::string fault = database.encoding_fault(); !fault.empty())
    throw StoreError(Kind::lasting, fault);
}

/// pg_restore --clean drops only what its dump has. So a backup of one format leaves the tables of the later
/// ones behind, and they describe the store that it replaced.
void drop_tables_after(int format, Database& database) {
  constexpr auto first_formats = std::to_array<std::pair<std::string_view, int>>(
      {{"log", 2}, {"head", 2}, {"rules", 2}, {"replicas", 2}, {"leases", 2}, {"marks", 3}});
  const Relations relations = relations_in(database);
  for (const auto& [table, first_format] : first_formats) {
    if (first_format > format && relations.in_reach.contains(concat("idngate_", table)))
      database.run(concat("DROP TABLE idngate_", table));
  }
}

}  // namespace

int format_of(Database& database) {
  const Relations relations = relations_in(database);
  const auto has = [&](std::string_view name) { return relations.in_reach.contains(name); };
  if (!has("idngate_schema") && !has("idngate_names") && !has("idngate_head") && !has("idngate_log"))
    return 0;
  std::vector<int> versions;
  if (has("idngate_schema")) {
    database.run("SELECT version FROM idngate_schema", {},
                 [&](Row row) { versions.push_back(parse_number<int>(row[0]).value_or(0)); });
  }
  if (versions.size() == 1 && versions[0] > current_format) {
    throw StoreError(Kind::unusable, concat("the store has format version ", versions[0],
                                            ", from a newer idngate; this one knows up to ", current_format));
  }
  // A restore makes the indexes after all rows are in.
  if (versions.size() != 1 || versions[0] < 1 || !has("idngate_names_label"))
    throw StoreError(Kind::lasting, "the store is only partly there, as while it is being restored");
  return versions[0];
}

std::string id_of(Database& database, int format) {
  std::string id;
  if (format >= 2) database.run("SELECT store_id FROM idngate_head", {}, [&](Row row) { id = row[0]; });
  return id;
}

void require_store(Database& database, const std::string& id) {
  const int format = format_of(database);
  if (format == 0) require_leave_to_create(database, Creation::never);
  const std::string found = id_of(database, format);
  if (found.empty())
    throw StoreError(Kind::changed,
                     concat("the store is another than expected: it has format ", format, " and no id"));
  if (found != id)
    throw StoreError(Kind::changed, concat("the store's id is ", found, ", and not ", quote(id)));
}

void run_migrations(Database& database, Creation creation) {
  const int format = format_of(database);
  if (format == 0) require_leave_to_create(database, creation);
  if (format == current_format) return;
  drop_tables_after(format, database);
  for (int next = format + 1; next <= current_format; ++next)
    database.run(std::string(
        embedded_file(concat("store/migrations/", database.sql_fragments().name, '/', next, ".sql"))));
  database.run("UPDATE idngate_schema SET version = $1", {concat(current_format)});
}

std::unique_ptr<Database> open_store(const StoreOptions& options, Creation creation, const std::string& id) {
  if (!id.empty()) creation = Creation::never;
  auto database = open_database(options, creation == Creation::never ? IfMissing::fail : IfMissing::create);
  if (!id.empty()) require_store(*database, id);
  const int format = format_of(*database);
  if (format == 0) require_leave_to_create(*database, creation);
  database->prepare_for_writing();
  if (format != current_format) {
    Transaction transaction(*database, Purpose::migration);
    run_migrations(*database, creation);  // It looks again, because another replica may have been quicker.
    transaction.commit();
  }
  return database;
}

std::unique_ptr<Database> open_current_store(const StoreOptions& options) {
  auto database = open_database(options, IfMissing::fail);
  const int format = format_of(*database);
  if (format == 0) require_leave_to_create(*database, Creation::never);
  if (format != current_format)
    throw StoreError(Kind::changed,
                     concat("the store has format ", format, " and not ", current_format,
                            "; if it has gone back, as after a restore, reconcile it and then restart this "
                            "replica; if it is yet to be upgraded, run 'idngate bundles init'"));
  database->prepare_for_writing();
  return database;
}

}  // namespace idngate::store
