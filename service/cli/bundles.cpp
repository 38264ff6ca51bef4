#include <filesystem>

#include "core/base/unicode.hpp"
#include "service/bundles/importer.hpp"
#include "service/bundles/schema.hpp"
#include "service/bundles/upkeep.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"
#include "service/portfolio/csv.hpp"

namespace idngate::cli {
namespace {

using Status = bundles::ImportResult::Status;

// Nobody is waiting on a sale, so a tool can wait longer for a lock than the service does.
constexpr auto store_timeout = std::chrono::seconds(60);

/// Null if there are no bundles at that place. Only looking must not leave a new store behind.
std::unique_ptr<bundles::Database> open_existing(const std::string& location) {
  const bundles::StoreOptions store{location, store_timeout};
  const bool may_exist =
      contains(location, ':') || contains(location, '=') || std::filesystem::exists(location);
  if (!may_exist || schema_version(*open_database(store)) == 0) return nullptr;
  return open_store(store);
}

std::unique_ptr<bundles::Database> open_or_fail(const std::string& location) {
  std::unique_ptr<bundles::Database> database = open_existing(location);
  if (!database) throw std::runtime_error("--store names no existing bundle store");
  return database;
}

std::unique_ptr<bundles::Database> open_for_import(const BundlesOptions& options) {
  if (!options.dry_run) return bundles::open_store({options.store, store_timeout});
  std::unique_ptr<bundles::Database> database = open_existing(options.store);
  return database ? std::move(database) : bundles::open_store({":memory:"});
}

}  // namespace

int import_bundles(const BundlesOptions& options) {
  const auto policies = load_or_fail(options.policies);
  NamesFile file(options.file, options.read);
  std::vector<portfolio::Record> records = file.read();
  const std::unique_ptr<bundles::Database> database = open_for_import(options);
  bundles::Importer importer(*database, *policies,
                             {options.dry_run, options.keep_refused, options.keep_colliding, options.adopt});

  std::map<Status, std::size_t> counts;
  Progress progress;
  for (; !records.empty(); records = file.read()) {
    const std::vector<bundles::ImportResult> results = importer.import(records);
    std::string report;
    for (std::size_t i = 0; i < results.size(); ++i) {
      ++counts[results[i].status];
      if (results[i].cause.empty()) continue;
      append(report, "line ", records[i].line, ": ", printable(records[i].name), ": ",
             word_for(results[i].status, bundles::import_status_words), ": ", printable(results[i].cause),
             '\n');
    }
    progress.advance(records.size(), report);
  }
  progress.hide();

  std::vector<std::string> parts;
  for (std::size_t i = 0; i < bundles::import_status_words.size(); ++i)
    parts.push_back(concat(bundles::import_status_words[i], ": ", counts[static_cast<Status>(i)]));
  print(concat(join(parts, ", "), options.dry_run ? " (a dry run: nothing was written)\n" : "\n"));
  return counts[Status::refused] + counts[Status::colliding] == 0 ? exit_clean : exit_found;
}

int export_bundles(const BundlesOptions& options) {
  const std::unique_ptr<bundles::Database> database = open_or_fail(options.store);
  std::error_code ignored;
  if (std::filesystem::equivalent(options.file, options.store, ignored))
    throw std::runtime_error("the export would overwrite the store itself");
  if (options.file != "-" && std::freopen(options.file.c_str(), "w", stdout) == nullptr) {
    throw std::runtime_error(concat("cannot write ", options.file, ": ", last_system_error()));
  }
  print("name,tag,registrar,registrant,bundle,role\n");
  for_each_held_name(*database, [](const std::string& zone, const bundles::HeldName& held) {
    std::string row;
    portfolio::append_row(
        row, {concat(held.label, '.', zone), held.tag, held.holder.registrar, held.holder.registrant,
              concat(held.bundle, '.', zone), word_for(held.role, bundles::role_words)});
    print(row);
  });
  return exit_clean;
}

int list_conflicts(const BundlesOptions& options) {
  const auto policies = load_or_fail(options.policies);
  const std::unique_ptr<bundles::Database> database = open_or_fail(options.store);
  std::size_t count = 0;
  for (const Zone& zone : policies->zones()) {
    if (!require_same_rules(*database, zone, options.adopt)) continue;
    find_conflicts(*database, zone, [&count](const bundles::Conflict& conflict) {
      print(concat(describe(conflict), '\n'));
      ++count;
    });
  }
  print(concat("conflicts: ", count, '\n'));
  return count == 0 ? exit_clean : exit_found;
}

}  // namespace idngate::cli
