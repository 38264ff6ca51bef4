#include "service/cli/inputs.hpp"

#include <filesystem>
#include <iostream>

#include "core/check/bundle.hpp"
#include "core/check/load.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {

std::string policy_directory(const std::string& given) {
  if (!given.empty()) return given;
  // Relative to the program, so that both an installation and a clone can be moved.
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const char* relative : {IDNGATE_INSTALLED_POLICIES, IDNGATE_SOURCE_POLICIES}) {
    const std::filesystem::path candidate = (folder / relative).lexically_normal();
    if (std::filesystem::is_directory(candidate)) return candidate;
  }
  throw std::runtime_error(
      "the shipped policies are not beside the program; name a directory with --policies");
}

std::shared_ptr<const PolicySet> load_or_fail(const std::string& given) {
  const LoadResult loaded = load_policies(policy_directory(given), today());
  if (!loaded.policies)
    throw std::runtime_error(
        concat("the policies do not load\n", join(loaded.diagnostics.lines(Severity::error), "\n")));
  for (const std::string& warning : loaded.diagnostics.lines(Severity::warning)) tell(warning);
  return loaded.policies;
}

Day day_or_fail(const std::string& text) {
  const std::optional<Day> day = text.empty() ? today() : parse_date_or_time(text);
  if (!day) throw std::runtime_error(concat("--at must be a date like 2004-02-26, not ", quote(text)));
  return *day;
}

InputFile::InputFile(const std::string& path) : name_("(standard input)") {
  if (path.empty() || path == "-") return;
  name_ = path;
  if (std::filesystem::is_directory(path))
    throw std::runtime_error(concat("cannot read ", path, ": it is a directory"));
  file_.open(path, std::ios::binary);
  if (!file_) throw std::runtime_error(concat("cannot read ", path, ": ", last_system_error()));
}

std::istream& InputFile::stream() { return file_.is_open() ? file_ : std::cin; }

NamesFile::NamesFile(const NamesOptions& options, input::Holders holders,
                     std::vector<const PolicySet*> policies)
    : file_(options.file), options_(options.read), policies_(std::move(policies)) {
  options_.columns.holders = holders;
  options_.format.tell = [name = file_.name()](const std::string& note) { tell(concat(name, ": ", note)); };
}

std::vector<portfolio::Record> NamesFile::read(std::size_t count) {
  try {
    if (!reader_) reader_.emplace(file_.stream(), options_, policies_);
    return reader_->read(count);
  } catch (const InputError& error) {
    throw std::runtime_error(to_string({Severity::error, file_.name(), error.line(), error.what()}));
  }
}

portfolio::CheckOptions check_options(const NamesOptions& options) {
  return {options.tag, day_or_fail(options.at), options.any_table, options.strict};
}

Verdict check_whole(const PolicySet& policies, const portfolio::Record& record,
                    const portfolio::CheckOptions& options) {
  Verdict verdict = check_record(policies, record, options);
  if (verdict.allowed()) check_bundle_size(verdict);
  return verdict;
}

}  // namespace idngate::cli
