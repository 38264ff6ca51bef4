#include "core/review/timeline.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/check/check.hpp"
#include "core/check/list_stage.hpp"

namespace idngate::review {
namespace {

std::string counted(std::size_t count, std::string_view one, std::string_view several) {
  return concat(count, ' ', count == 1 ? one : several);
}

void add_table_times(const ZoneTable& table, Timeline& timeline) {
  timeline[table.period.effective].push_back(concat("table ", table.tag, " opens"));
  timeline[table.end()].push_back(concat("table ", table.tag, " closes"));
  // Only an included file gives entries a date.
  if (table.files.size() < 2) return;
  std::map<Day, std::size_t> entries;
  for (const table::Entry& entry : table.table->definition().entries) ++entries[entry.effective];
  for (const auto& [day, count] : entries)
    timeline[start_of(day)].push_back(
        concat("table ", table.tag, " gains ", counted(count, "entry", "entries")));
}

void add_list_times(const lists::List& list, RowTimes rows, Timeline& timeline) {
  constexpr std::array<std::string_view, 3> effects = {"refusing names", "flagging names",
                                                       "asking for notices"};
  const std::string_view effect = word_for(list.effect, effects);
  timeline[list.period.effective].push_back(concat("list ", list.name, " begins ", effect));
  timeline[list.period.until].push_back(concat("list ", list.name, " stops ", effect));
  if (rows == RowTimes::left_out) return;
  for (const auto& [at, turn] : list.content->turns) {
    if (turn.starting != 0)
      timeline[at].push_back(concat("list ", list.name, " gains ", counted(turn.starting, "row", "rows")));
    if (turn.ending != 0)
      timeline[at].push_back(concat("list ", list.name, " loses ", counted(turn.ending, "row", "rows")));
  }
}

}  // namespace

Timeline timeline_of(const Policy& policy, RowTimes rows) {
  Timeline timeline;
  timeline[policy.period.effective].emplace_back("the zone opens");
  timeline[policy.period.until].emplace_back("the zone closes");
  for (const ZoneTable& table : policy.tables->all()) add_table_times(table, timeline);
  for (const lists::List& list : policy.lists) add_list_times(list, rows, timeline);
  timeline.erase(Moment::earliest);
  timeline.erase(Moment::latest);
  return timeline;
}

std::vector<Moment> times_for(const Verdict& verdict, const Timeline& timeline) {
  std::vector<Moment> times = times_of_matching_rows(verdict);
  for (const auto& [at, events] : timeline) times.push_back(at);
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

std::string outcome_of(const Verdict& verdict) {
  std::vector<std::string> codes;
  for (const Reason& reason : verdict.reasons) {
    std::string code = concat(kind_of(reason.code).name, reason.list ? " by " : "", reason.list_name());
    if (!contains(codes, code)) codes.push_back(std::move(code));
  }
  std::string outcome = verdict.allowed() ? "allowed" : concat("refused (", join(codes, ", "), ')');
  for (const Flag& flag : verdict.flags) append(outcome, ", flagged by ", flag.list);
  return outcome;
}

std::optional<Verdict> next_change(const PolicySet& policies, CheckRequest request) {
  const Verdict present = check_before_bundles(policies, request);
  if (!present.passed_protocol) return std::nullopt;
  // Where no notice is asked for, only the claims show that a create would need one.
  const auto summary = [](const Verdict& verdict) {
    return std::pair(outcome_of(verdict), verdict.claims.empty());
  };
  for (const Moment at : times_for(present, timeline_of(present.policy(), RowTimes::left_out))) {
    if (at <= present.terms.at) continue;
    request.terms.at = at;
    if (Verdict later = check_before_bundles(policies, request); summary(later) != summary(present))
      return later;
  }
  return std::nullopt;
}

}  // namespace idngate::review
