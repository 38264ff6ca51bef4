#include "core/review/lint.hpp"

#include "core/base/unicode.hpp"
#include "core/check/load.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {
namespace {

struct Findings {
  std::vector<Diagnostic> faults;
  std::vector<Diagnostic> notes;
  std::ptrdiff_t warnings = 0;
};

void print_findings(const Findings& found, const PolicySet* policies) {
  for (const auto* diagnostics : {&found.notes, &found.faults}) {
    for (const Diagnostic& diagnostic : *diagnostics) print(concat(printable(to_string(diagnostic)), '\n'));
  }
  print(concat("errors: ", std::ssize(found.faults) - found.warnings, ", warnings: ", found.warnings));
  print(policies != nullptr
            ? concat(", zones: ", policies->zones().size(), ", revision: ", policies->revision(), '\n')
            : "\n");
}

void print_findings_as_json(const Findings& found, const PolicySet* policies) {
  print_json([&](json::Writer& out) {
    const auto write = [&](const Diagnostic& each) {
      out.field("severity", word_for(each.severity, severity_words));
      out.field("file", each.file);
      out.field("line", each.line);
      out.field("message", each.message);
    };
    out.field("errors", std::ssize(found.faults) - found.warnings);
    out.field("warnings", found.warnings);
    out.field("zones", policies != nullptr ? policies->zones().size() : 0);
    out.nullable("revision", policies != nullptr ? policies->revision() : "");
    out.key("findings").objects(found.faults, write);
    out.key("notes").objects(found.notes, write);
  });
}

}  // namespace

int lint(const LintOptions& options) {
  LoadResult loaded = load_policies(
      policy_directory(options.directory.empty() ? options.policies : options.directory), current_moment());
  review::lint(*loaded.sound_part, current_moment(), loaded.diagnostics);
  Findings found;
  for (const Diagnostic& each : loaded.diagnostics.all())
    (each.severity == Severity::note ? found.notes : found.faults).push_back(each);
  std::ranges::sort(found.faults, {},
                    [](const Diagnostic& each) { return std::tie(each.file, each.line, each.message); });
  found.warnings = std::ranges::count(found.faults, Severity::warning, &Diagnostic::severity);
  (options.format == "json" ? print_findings_as_json : print_findings)(found, loaded.policies.get());
  if (!loaded.policies) return exit_error;
  return options.strict && found.warnings != 0 ? exit_found : exit_clean;
}

}  // namespace idngate::cli
