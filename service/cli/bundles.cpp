#include <filesystem>

#include "core/base/unicode.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"
#include "service/ledger/conflict_count.hpp"
#include "service/ledger/exporter.hpp"
#include "service/store/history.hpp"
#include "service/store/schema.hpp"

namespace idngate::cli {
namespace {

using ledger::OfflineLedger;

int describe_store(store::Database& database, const BundlesOptions& options) {
  const int format = format_of(database);
  if (format == 0)
    throw std::runtime_error(concat("there is no existing bundle store in ", database.describe()));
  const std::string id = id_of(database, format);
  std::int64_t names = 0;
  if (format == store::current_format) {
    names = read_head(database, store::Reading::alone).names;
  } else {
    database.read_alone("SELECT count(*) FROM idngate_names",
                        [&](store::Row row) { names = parse_number<std::int64_t>(row[0]).value(); });
  }
  if (options.format == "text") {
    print(concat("id: ", id.empty() ? "none" : id, ", format: ", format, ", names: ", names, '\n'));
    return exit_clean;
  }
  print_json([&](json::Writer& out) {
    out.nullable("id", id);
    out.field("format", format);
    out.field("names", names);
  });
  return exit_clean;
}

/// Tells of the names that these policies cannot judge, and returns how many there are.
std::size_t count_names_in_unknown_zones(const OfflineLedger& ledger) {
  std::size_t all = 0;
  std::size_t unknown = 0;
  std::vector<std::string> zones;
  for (const auto& [zone, count] : ledger.names_by_zone()) {
    all += count;
    if (ledger.policies().find(zone) != nullptr) continue;
    unknown += count;
    zones.push_back(zone);
  }
  if (unknown == 0) return 0;
  const std::string doubt =
      concat(unknown, " of the store's ", all, " names are in zones that these policies lack (",
             join(zones, ", "), "), and are not looked at");
  if (unknown == all) throw std::runtime_error(doubt + "; give the service's policies with --policies");
  tell(doubt);
  return unknown;
}

}  // namespace

int init_store(const BundlesOptions& options) {
  return describe_store(*open_store(address_of(options).options(), store::Creation::always, options.store_id),
                        options);
}

int show_store(const BundlesOptions& options) {
  const auto database = open_database(address_of(options).options(), store::IfMissing::fail);
  if (!options.store_id.empty()) require_store(*database, options.store_id);
  return describe_store(*database, options);
}

int export_bundles(const BundlesOptions& options) {
  const OfflineLedger ledger(address_of(options), OfflineLedger::Access::read, std::make_shared<PolicySet>());
  const std::string& path = options.names.file;
  if (std::error_code ignored; std::filesystem::equivalent(path, options.store, ignored))
    throw std::runtime_error("the export would overwrite the store itself");
  if (!path.empty() && path != "-" && std::freopen(path.c_str(), "w", stdout) == nullptr)
    throw std::runtime_error(concat("cannot write ", path, ": ", last_system_error()));
  export_names(ledger, print);
  return exit_clean;
}

int list_conflicts(const BundlesOptions& options) {
  OfflineLedger ledger(address_of(options),
                       options.adopt ? OfflineLedger::Access::write : OfflineLedger::Access::read,
                       load_or_fail(options.policies));
  const std::size_t unknown = count_names_in_unknown_zones(ledger);
  for (const Zone& zone : ledger.policies().zones()) {
    if (options.adopt) ledger.adopt_rules_of(zone);
  }
  std::vector<std::pair<std::string, std::string>> conflicts;
  find_conflicts(ledger.index(), ledger.rules(), [&](std::string_view zone, const std::string& conflict) {
    conflicts.emplace_back(zone, conflict);
  });
  if (options.format == "json") {
    print_json([&](json::Writer& out) {
      out.key("conflicts").objects(conflicts, [&](const auto& conflict) {
        out.field("zone", conflict.first);
        out.field("message", conflict.second);
      });
      out.field("names_in_unknown_zones", unknown);
    });
  } else {
    for (const auto& [zone, conflict] : conflicts) print(concat(conflict, '\n'));
    print(concat("conflicts: ", conflicts.size(), '\n'));
  }
  return conflicts.empty() ? exit_clean : exit_found;
}

int forget_history(const BundlesOptions& options) {
  const std::int64_t before = time_or_fail("--before", options.before);
  const auto database = open_store(address_of(options).options(), store::Creation::never, options.store_id);
  if (before > read_head(*database, store::Reading::alone).now)
    throw std::runtime_error("--before lies in the future by the store's clock");
  const std::int64_t count = forget_before(*database, before);
  if (options.format == "json") {
    print_json([&](json::Writer& out) {
      out.field("forgotten", count);
      out.field("before", format_time(before));
    });
  } else {
    print(concat("forgotten: ", count, " events from before ", format_time(before), '\n'));
  }
  return exit_clean;
}

}  // namespace idngate::cli
