#include "core/review/diff.hpp"

#include "core/base/unicode.hpp"
#include "core/review/collisions.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"
#include "service/cli/verdict_text.hpp"

namespace idngate::cli {
namespace {

bool print_changes(const PolicySet& before, const PolicySet& after) {
  const std::vector<review::Change> changes = review::diff(before, after);
  std::string_view place;
  for (const review::Change& change : changes) {
    if (std::exchange(place, change.place) != change.place) print(concat(place, '\n'));
    print(concat("  ", static_cast<char>(change.kind), ' ', printable(change.what), '\n'));
  }
  if (changes.empty()) print("the policies mean the same\n");
  return !changes.empty();
}

/// Empty if the verdict is the same. A change of IDNA version can give a typed name another ACE form.
std::string change_of(const Verdict& before, const Verdict& after) {
  const bool is_renamed = before.allowed() && after.allowed() && before.name.view() != after.name.view();
  if (is_renamed) return concat("allowed as ", before.name.view(), " => allowed as ", after.name.view());
  return outcome_of(before) == outcome_of(after) ? "" : concat(outcome_of(before), " => ", outcome_of(after));
}

bool print_effects(const PolicySet& before, const PolicySet& after, const NamesOptions& options) {
  const portfolio::CheckOptions checking = check_options(options);
  NamesFile file(options, input::Holders::ignored, {&before, &after});
  review::CollisionFinder collisions_before;
  review::CollisionFinder collisions_after;
  std::size_t names = 0;
  std::size_t changed = 0;
  Progress progress;
  for (auto records = file.read(); !records.empty(); records = file.read()) {
    std::string lines;
    for (const portfolio::Record& record : records) {
      const Verdict old_verdict = check_whole(before, record, checking);
      const Verdict new_verdict = check_whole(after, record, checking);
      collisions_before.add(old_verdict);
      collisions_after.add(new_verdict);
      const std::string change = change_of(old_verdict, new_verdict);
      if (change.empty()) continue;
      append(lines, "line ", record.line, ": ", printable(record.name), ": ", change, '\n');
      ++changed;
    }
    names += records.size();
    progress.advance(records.size(), lines);
  }
  progress.hide();

  std::vector<std::pair<std::string, std::string>> begun;
  std::ranges::set_difference(collisions_after.find(), collisions_before.find(), std::back_inserter(begun));
  for (const auto& [one, other] : begun)
    print(concat(in_both_spellings(one), " begins to collide with ", in_both_spellings(other), '\n'));
  print(concat("names: ", names, ", changed verdicts: ", changed, ", new collisions: ", begun.size(), '\n'));
  return changed != 0 || !begun.empty();
}

}  // namespace

int diff(const DiffOptions& options) {
  const auto before =
      load_or_fail(options.directories.size() == 2 ? options.directories.front() : options.policies);
  const auto after = load_or_fail(options.directories.back());
  bool differs = print_changes(*before, *after);
  if (!options.names.file.empty()) differs |= print_effects(*before, *after, options.names);
  return differs ? exit_found : exit_clean;
}

}  // namespace idngate::cli
