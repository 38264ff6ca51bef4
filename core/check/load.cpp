#include "core/check/load.hpp"

#include <algorithm>
#include <set>

#include "core/check/check.hpp"
#include "core/check/collides.hpp"

namespace idngate {

namespace {

Verdict check_in_zone(const PolicySet& policies, const Zone& zone, const std::string& name,
                      CheckRequest request) {
  const std::string full_name = contains(name, '.') ? name : concat(name, '.', zone.name);
  request.name = full_name;
  request.convert = true;
  return check(policies, request);
}

std::string fault_of_outcome(const Example& example, const Verdict& verdict) {
  const bool has_list =
      example.list.empty() || std::ranges::count(verdict.reasons, example.list, &Reason::list_name) != 0;
  if (verdict.allowed() == example.allowed && (!example.reason || verdict.has(*example.reason)) && has_list)
    return {};
  std::string fault = concat("should be ", example.allowed ? "allowed" : "refused");
  if (example.reason) append(fault, " with ", kind_of(*example.reason).name);
  if (!example.list.empty()) append(fault, " by the list ", quote(example.list));
  if (verdict.allowed()) return fault + ", and is allowed";
  return concat(fault, ", and gets ", kind_of(verdict.reasons[0].code).name, ": ",
                verdict.reasons[0].message);
}

std::string fault_of_lists(const Example& example, const Verdict& verdict) {
  for (const std::string& name : example.allow) {
    if (verdict.zone != nullptr && std::ranges::count(verdict.policy().lists, name, &lists::List::name) == 0)
      return concat("lifts the list ", quote(name), ", which its zone does not have");
  }
  if (!example.flags) return {};
  const std::set<std::string_view> wanted(example.flags->begin(), example.flags->end());
  std::set<std::string_view> found;
  for (const Flag& flag : verdict.flags) found.insert(flag.list);
  const auto in_words = [](const auto& names) { return names.empty() ? "no list" : join(names, ", "); };
  return found == wanted
             ? ""
             : concat("should be flagged by ", in_words(wanted), ", and is flagged by ", in_words(found));
}

std::string fault_of_collisions(const PolicySet& policies, const Zone& zone, const Example& example,
                                const Verdict& verdict) {
  for (const bool must_collide : {true, false}) {
    for (const std::string& name : must_collide ? example.collides : example.apart) {
      // The other name gets the example's table where that takes it, and otherwise any.
      Verdict other = check_in_zone(policies, zone, name, {.tag = example.tag, .terms = verdict.terms});
      if (!other.passed_policy)
        other = check_in_zone(policies, zone, name, {.terms = verdict.terms, .any_table = true});
      // A misspelled name is apart from everything, and so would test nothing.
      if (!verdict.passed_protocol || !other.passed_protocol)
        return concat("cannot be compared with ", quote(name), ": ",
                      (other.passed_protocol ? verdict : other).reasons.at(0).message);
      if (collides(verdict, other) != must_collide)
        return concat(must_collide ? "should collide with " : "should not collide with ", other.name.view());
    }
  }
  return {};
}

}  // namespace

Verdict verdict_on(const PolicySet& policies, const Zone& zone, const Example& example, Moment now) {
  Terms terms = Terms(example.at.value_or(now)).lifting(lists::lists_to_lift(example.allow, false));
  terms.needs_notices = example.reason == ReasonCode::notice_required;
  return check_in_zone(policies, zone, example.name, {.tag = example.tag, .terms = terms});
}

// Messages give the name in ACE form, because they reach the log.
std::string fault_of_example(const PolicySet& policies, const Zone& zone, const Example& example,
                             Moment now) {
  const Verdict verdict = verdict_on(policies, zone, example, now);
  std::string fault = fault_of_outcome(example, verdict);
  if (fault.empty()) fault = fault_of_lists(example, verdict);
  if (fault.empty()) fault = fault_of_collisions(policies, zone, example, verdict);
  return fault.empty()
             ? ""
             : concat("the example ", verdict.name.empty() ? "here" : verdict.name.view(), ' ', fault);
}

LoadResult load_policies(const std::string& directory, Moment now, const Compiled& earlier) {
  LoadResult result = read_policies(directory, earlier);
  // With a table missing, examples would fail for a cause that is reported already.
  if (!result.policies) return result;
  for (const Zone& zone : result.policies->zones()) {
    if (zone.name != zone.policy->zones.front()) continue;
    FileReport report(result.diagnostics, zone.policy->file);
    for (const Example& example : zone.policy->examples) {
      if (const std::string fault = fault_of_example(*result.policies, zone, example, now); !fault.empty())
        report.error(example.line, fault);
    }
  }
  if (result.diagnostics.error_count() != 0) result.policies = nullptr;
  return result;
}

}  // namespace idngate
