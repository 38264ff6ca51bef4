#include "service/cli/inputs.hpp"

#include <filesystem>
#include <iostream>

#include "core/check/bundle.hpp"
#include "core/check/load.hpp"
#include "core/idna/mapping.hpp"
#include "core/policy/files.hpp"
#include "core/table/read/read.hpp"
#include "service/cli/seen_names.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {

namespace {

/// Shipped files are found from here, so that both an installation and a clone can be moved.
std::filesystem::path program_folder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

}  // namespace

std::string schema_address() {
  constexpr std::string_view name = "zone.schema.json";
  const std::filesystem::path built = program_folder() / name;
  const std::filesystem::path installed =
      (program_folder() / IDNGATE_INSTALLED_POLICIES).lexically_normal().parent_path() / name;
  return concat("file://",
                join(split((std::filesystem::exists(built) ? built : installed).string(), ' '), "%20"));
}

std::string policy_directory(const std::string& given) {
  if (!given.empty()) return given;
  for (const char* relative : {IDNGATE_INSTALLED_POLICIES, IDNGATE_SOURCE_POLICIES}) {
    const std::filesystem::path candidate = (program_folder() / relative).lexically_normal();
    if (std::filesystem::is_directory(candidate)) return candidate;
  }
  throw std::runtime_error(
      "the shipped policies are not beside the program; name a directory with --policies");
}

std::shared_ptr<const PolicySet> load_or_fail(const std::string& given) {
  const LoadResult loaded = load_policies(policy_directory(given), current_moment());
  if (!loaded.policies)
    throw std::runtime_error(
        concat("the policies do not load\n", join(loaded.diagnostics.lines(Severity::error), "\n")));
  for (const std::string& warning : loaded.diagnostics.lines(Severity::warning)) tell(warning);
  return loaded.policies;
}

const Zone& zone_or_fail(const PolicySet& policies, const std::string& name) {
  const Zone* zone = policies.find_typed(idna::tidy_typed_name(name.substr(name.starts_with('.') ? 1 : 0)));
  if (zone == nullptr) throw std::runtime_error(concat("there is no policy for the zone ", quote(name)));
  return *zone;
}

std::span<const Zone> zones_or_fail(const PolicySet& policies, const std::string& name) {
  return name.empty() ? policies.zones() : std::span(&zone_or_fail(policies, name), 1);
}

TableOnDisk table_or_fail(const std::string& path) {
  Diagnostics diagnostics;
  FileReport report(diagnostics, path);
  TableOnDisk file;
  report.attempt([&] { file.definition = table::read_table(file.bytes = read_file(path), report); });
  if (report.failed()) throw std::runtime_error(join(diagnostics.lines(Severity::error), "\n"));
  return file;
}

Moment moment_or_fail(const std::string& text) {
  const std::optional<Moment> day = text.empty() ? current_moment() : parse_moment(text);
  if (!day)
    throw std::runtime_error(
        concat("--at must be a date like 2004-02-26 or an RFC 3339 time, not ", quote(text)));
  return *day;
}

std::int64_t time_or_fail(std::string_view flag, const std::string& text) {
  const std::optional<std::int64_t> time = parse_time(text);
  if (!time)
    throw std::runtime_error(concat(flag, " must be a time like 2026-03-01T04:00:00Z, not ", quote(text)));
  return *time;
}

std::string name_of_input(const std::string& path) {
  return path.empty() || path == "-" ? "(standard input)" : path;
}

InputFile::InputFile(const std::string& path) : name_(name_of_input(path)) {
  if (name_ != path) return;
  if (std::filesystem::is_directory(path))
    throw std::runtime_error(concat("cannot read ", path, ": it is a directory"));
  file_.open(path, std::ios::binary);
  if (!file_) throw std::runtime_error(concat("cannot read ", path, ": ", last_system_error()));
}

std::istream& InputFile::stream() { return file_.is_open() ? file_ : std::cin; }

input::Facts read_names(const NamesOptions& options, input::Holders holders,
                        const std::vector<const PolicySet*>& policies,
                        const std::function<void(input::Record&)>& take) {
  InputFile file(options.file);
  SeenNames seen;
  input::ReadOptions reading = options.read;
  reading.columns.holders = holders;
  teach_columns(reading.columns, policies);
  reading.format.tell = [&file](const std::string& note) { tell(concat(file.name(), ": ", note)); };
  reading.is_new = [&seen](const std::string& name) { return seen.insert(name); };
  try {
    return input::read_records(input::source_of(file.stream()), std::move(reading), take);
  } catch (const InputError& error) {
    throw std::runtime_error(to_string({Severity::error, file.name(), error.line(), error.what()}));
  }
}

input::Facts read_names_into(input::RecordList& list, const NamesOptions& options, input::Holders holders,
                             const PolicySet& policies) {
  list.begin_file(name_of_input(options.file));
  return read_names(options, holders, {&policies},
                    [&list](const input::Record& record) { list.add(record); });
}

RecordRules rules_of(const NamesOptions& options) {
  return {options.tag, moment_or_fail(options.at), options.any_table, options.strict};
}

Verdict check_whole(const PolicySet& policies, const input::Record& record, const RecordRules& rules) {
  Verdict verdict = check_record(policies, record, rules);
  if (verdict.allowed()) check_bundle_size(verdict);
  return verdict;
}

}  // namespace idngate::cli
