#include "core/review/lint.hpp"

#include "core/base/unicode.hpp"
#include "core/check/load.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {

int lint(const LintOptions& options) {
  LoadResult loaded = load_policies(
      policy_directory(options.directory.empty() ? options.policies : options.directory), today());
  review::lint(*loaded.sound_part, loaded.diagnostics);
  std::vector<Diagnostic> found = loaded.diagnostics.all();
  std::ranges::sort(found, {},
                    [](const Diagnostic& each) { return std::tie(each.file, each.line, each.message); });
  for (const Diagnostic& diagnostic : found) print(concat(printable(to_string(diagnostic)), '\n'));

  const auto warnings = std::ranges::count(found, Severity::warning, &Diagnostic::severity);
  print(concat("errors: ", loaded.diagnostics.error_count(), ", warnings: ", warnings));
  print(loaded.policies ? concat(", zones: ", loaded.policies->zones().size(),
                                 ", revision: ", loaded.policies->revision(), '\n')
                        : "\n");
  if (!loaded.policies) return exit_error;
  return options.strict && warnings != 0 ? exit_found : exit_clean;
}

}  // namespace idngate::cli
