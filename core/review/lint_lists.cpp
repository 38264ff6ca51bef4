#include "core/review/lint_lists.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/lists/pattern_faults.hpp"

namespace idngate::review {
namespace {

std::string subject_of(const lists::List& list) {
  return list.is_reserved() ? "reserved" : concat("the list ", quote(list.name));
}

/// A sunrise list that ends before the claims list begins leaves a time in which a mark is sold to anyone.
void warn_of_launch_gaps(const Policy& policy, Moment now, FileReport& report) {
  const auto is_covered = [&](Moment at) {
    return std::ranges::any_of(policy.lists, [at](const lists::List& list) {
      return list.period.contains(at) && (list.effect == lists::Effect::claims ||
                                          (list.effect == lists::Effect::refuse && list.period != Period()));
    });
  };
  for (const lists::List& ending : policy.lists) {
    const Moment end = ending.period.until;
    if (ending.effect == lists::Effect::flag || !policy.period.contains(end) || is_covered(end)) continue;
    const auto later = std::ranges::find_if(policy.lists, [&](const lists::List& list) {
      return list.effect == lists::Effect::claims && list.period.effective > std::max(end, now);
    });
    if (later == policy.lists.end()) continue;
    report.warning(0, concat(subject_of(ending), " ends at ", to_string(end), ", and ", subject_of(*later),
                             " begins only at ", to_string(later->period.effective),
                             "; in between, a trademark is sold without a notice"));
  }
}

}  // namespace

void ListLinter::lint(const Policy& policy, Moment now) {
  FileReport report(diagnostics_, policy.file);
  for (const lists::List& list : policy.lists) {
    const bool has_patterns = list.match == lists::Match::pattern;
    note_once(list.path,
              concat(subject_of(list), " is read as: ", list.content->layout,
                     has_patterns ? "; patterns: " : "; labels: ", list.content->different_count()));
    note_ascii_classes(list.content->patterns, list.path);
    warn_of_word_patterns(list.content->patterns, policy, list.path);
    if (list.period.until <= policy.period.effective)
      report.warning(0, concat(subject_of(list), " ends at ", to_string(list.period.until),
                               ", and the zone opens only at ", to_string(policy.period.effective)));
  }
  std::vector<const LabelRules*> all_rules = {&policy.rules};
  for (const auto& [tag, rules] : policy.rules_by_tag) all_rules.push_back(&rules);
  for (const LabelRules* rules : all_rules) {
    note_ascii_classes(rules->must_match, policy.file);
    note_ascii_classes(rules->must_not_match, policy.file);
    warn_of_word_patterns(rules->must_not_match, policy, policy.file);
  }
  warn_of_launch_gaps(policy, now, report);
}

void ListLinter::note_once(const std::string& file, const std::string& message) {
  if (said_.insert(concat(file, '\0', message)).second) FileReport(diagnostics_, file).note(message);
}

void ListLinter::note_ascii_classes(const Patterns& patterns, const std::string& file) {
  const auto first = std::ranges::find_if(patterns.all(), lists::has_ascii_class);
  if (first == patterns.all().end()) return;
  note_once(file, concat(R"(\d, \w and \b know only ASCII, as in the pattern )", quote(*first),
                         R"(; \pN and \pL take the digits and letters of all scripts)"));
}

void ListLinter::warn_of_word_patterns(const Patterns& patterns, const Policy& policy,
                                       const std::string& file) {
  if (patterns.empty() || !policy.has_variants()) return;
  const std::vector<collision::Equation> equations = policy.relation->equations();
  const auto has_variant = [&](const std::string& pattern) {
    const std::optional<std::u32string> word = lists::word_in(pattern);
    if (!word || word->find_first_not_of(U'-') == std::u32string::npos) return false;
    const auto is_in_word = [&](const std::u32string& piece) {
      return !piece.empty() && word->find(piece) != std::u32string::npos;
    };
    return std::ranges::any_of(
        equations, [&](const auto& pair) { return is_in_word(pair.first) || is_in_word(pair.second); });
  };
  const auto first = std::ranges::find_if(patterns.all(), has_variant);
  if (first == patterns.all().end() || !said_.insert(concat(file, '\0', *first)).second) return;
  FileReport(diagnostics_, file)
      .warning(
          0, concat("the pattern ", quote(*first), " misses the variants of its word, which the zone sells; ",
                    R"(put such words in a list with "match": "contains")"));
}

}  // namespace idngate::review
