#include <filesystem>
#include <future>

#include "core/base/unicode.hpp"
#include "service/base/json.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"
#include "service/ledger/conflict_count.hpp"
#include "service/ledger/exporter.hpp"
#include "service/ledger/reconciler.hpp"
#include "service/store/schema.hpp"

namespace idngate::cli {
namespace {

using ledger::OfflineLedger;
using Access = OfflineLedger::Access;
using Status = ledger::ImportResult::Status;

int describe_store(store::Database& database) {
  const int format = format_of(database);
  store::Head head;
  if (format == 0)
    throw std::runtime_error(concat("there is no existing bundle store in ", database.describe()));
  if (format == store::current_format) {
    head = read_head(database, store::Reading::alone);
  } else {
    database.read_alone("SELECT count(*) FROM idngate_names",
                        [&](store::Row row) { head.names = parse_number<std::int64_t>(row[0]).value(); });
  }
  std::string line;
  json::append_object(line, [&](json::Writer& out) {
    out.nullable("id", head.store_id);
    out.field("format", format);
    out.field("names", head.names);
  });
  print(line);
  return exit_clean;
}

ledger::ImportOptions import_options(const BundlesOptions& options) {
  return {check_options(options.names), options.keep_refused, options.keep_colliding, options.adopt};
}

}  // namespace

int init_store(const BundlesOptions& options) {
  return describe_store(*open_store(ledger::offline_options(options.store), store::Creation::always));
}

int show_store(const BundlesOptions& options) {
  return describe_store(*open_database(ledger::offline_options(options.store), store::IfMissing::fail));
}

int import_bundles(const BundlesOptions& options) {
  const auto policies = load_or_fail(options.policies);
  NamesFile file(options.names, input::Holders::required, {policies.get()});
  std::vector<portfolio::Record> records = file.read(ledger::Importer::batch_size);
  OfflineLedger ledger(options.store, options.dry_run ? Access::read_if_any : Access::write_or_create,
                       policies);
  ledger::Importer importer(ledger, import_options(options));
  std::vector<Verdict> verdicts = importer.check(records);
  const auto read_and_check = [&] {
    std::vector<portfolio::Record> batch = file.read(ledger::Importer::batch_size);
    std::vector<Verdict> checked = importer.check(batch);
    return std::pair(std::move(batch), std::move(checked));
  };

  std::map<Status, std::size_t> counts;
  Progress progress;
  while (!records.empty()) {
    auto next = std::async(std::launch::async, read_and_check);
    const std::vector<ledger::ImportResult> results = importer.import(records, std::move(verdicts));
    std::string report;
    for (std::size_t i = 0; i < results.size(); ++i) {
      ++counts[results[i].status];
      if (results[i].cause.empty()) continue;
      append(report, "line ", records[i].line, ": ", printable(records[i].name), ": ",
             word_for(results[i].status, ledger::import_status_words), ": ", printable(results[i].cause),
             '\n');
    }
    progress.advance(records.size(), report);
    std::tie(records, verdicts) = next.get();
  }
  progress.hide();

  std::vector<std::string> parts;
  for (std::size_t i = 0; i < ledger::import_status_words.size(); ++i)
    parts.push_back(concat(ledger::import_status_words[i], ": ", counts[static_cast<Status>(i)]));
  print(concat(join(parts, ", "), options.dry_run ? " (a dry run: nothing was written)\n" : "\n"));
  return counts[Status::refused] + counts[Status::colliding] == 0 ? exit_clean : exit_found;
}

int export_bundles(const BundlesOptions& options) {
  const auto no_policies = std::make_shared<PolicySet>();
  const OfflineLedger ledger(options.store, Access::read, no_policies);
  const std::string& path = options.names.file;
  if (std::error_code ignored; std::filesystem::equivalent(path, options.store, ignored))
    throw std::runtime_error("the export would overwrite the store itself");
  if (!path.empty() && path != "-" && std::freopen(path.c_str(), "w", stdout) == nullptr)
    throw std::runtime_error(concat("cannot write ", path, ": ", last_system_error()));
  export_names(ledger, print);
  return exit_clean;
}

int list_conflicts(const BundlesOptions& options) {
  OfflineLedger ledger(options.store, options.adopt ? Access::write : Access::read,
                       load_or_fail(options.policies));
  for (const Zone& zone : ledger.policies().zones()) {
    if (options.adopt) ledger.require_rules_of(zone, /*may_adopt=*/true);
  }
  std::size_t count = 0;
  find_conflicts(ledger.index(), ledger.rules(), [&count](std::string_view, const std::string& conflict) {
    print(concat(conflict, '\n'));
    ++count;
  });
  print(concat("conflicts: ", count, '\n'));
  return count == 0 ? exit_clean : exit_found;
}

int reconcile_bundles(const BundlesOptions& options) {
  const std::optional<std::int64_t> as_of = parse_time(options.as_of);
  if (!as_of)
    throw std::runtime_error(
        concat("--as-of must be a time like 2026-03-01T04:00:00Z, not ", quote(options.as_of)));
  const auto policies = load_or_fail(options.policies);
  NamesOptions list = options.names;
  list.read.format.needs_all_names = true;
  NamesFile file(list, input::Holders::optional, {policies.get()});
  std::vector<portfolio::Record> records = file.read();
  OfflineLedger ledger(options.store, options.apply ? Access::write : Access::read, policies);

  // Printed afterwards: a pager that blocks the output must not keep the store locked.
  std::string report;
  ledger::Reconciler reconciler(ledger, *as_of, import_options(options),
                                [&report](const std::string& line) { append(report, line, '\n'); });
  for (Progress progress; !records.empty(); records = file.read()) {
    reconciler.compare(records);
    progress.advance(records.size(), "");
  }
  const ledger::Reconciler::Counts counts = reconciler.mend();
  print(report);
  print(concat("listed: ", counts.listed, ", missing: ", counts.missing, ", orphaned: ", counts.orphaned,
               ", other holder: ", counts.other_holder, ", cannot be mended: ", counts.unmended,
               ", changed since: ", counts.newer,
               !counts.differ() ? "\n"
               : options.apply  ? " (applied)\n"
                                : " (nothing was written; --apply mends the store)\n"));
  return counts.differ() ? exit_found : exit_clean;
}

}  // namespace idngate::cli
