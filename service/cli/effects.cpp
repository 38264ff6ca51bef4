#include "service/cli/effects.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/text.hpp"
#include "core/bundle/decide.hpp"
#include "core/review/lost_protection.hpp"
#include "core/review/timeline.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/parts.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {
namespace {

/// Empty if the verdict is the same. A change of IDNA version can give a typed name another ACE form.
std::string change_of(const Verdict& before, const Verdict& after) {
  const bool is_renamed = before.allowed() && after.allowed() && before.name.view() != after.name.view();
  if (is_renamed) return concat("allowed as ", before.name.view(), " => allowed as ", after.name.view());
  const std::string old_outcome = review::outcome_of(before);
  const std::string new_outcome = review::outcome_of(after);
  return old_outcome == new_outcome ? "" : concat(old_outcome, " => ", new_outcome);
}

struct EffectsOfPart : Effects {
  std::vector<review::NewCollisions::Name> with_keys;
};

class EffectFinder {
 public:
  EffectFinder(const PolicySet& before, const PolicySet& after, const NamesOptions& options)
      : before_(before), after_(after), rules_(rules_of(options)), looks_ahead_(options.at.empty()) {
    for (const PolicySet* policies : {&before, &after}) {
      for (const Zone& zone : policies->zones()) {
        const auto [timeline, is_new] = timelines_.try_emplace(zone.policy.get());
        if (is_new) timeline->second = review::timeline_of(*zone.policy, review::RowTimes::left_out);
      }
    }
  }

  EffectsOfPart examine(const std::vector<input::Record>& records) const {
    EffectsOfPart part;
    part.names = records.size();
    for (const input::Record& record : records) {
      const Verdict before = check_whole(before_, record, rules_);
      const Verdict after = check_whole(after_, record, rules_);
      add_changed_verdicts(record, before, after, part.verdicts);
      if (after.passed_protocol && bundle::stored_key_of(before) != bundle::stored_key_of(after))
        ++part.changed_keys;
      if (after.variant_key) part.with_keys.push_back(collisions_.name_of(record, before, after));
      if (const auto example = protection_.example_for(before))
        part.lost_protection.emplace_back(before.name.view(), *example);
    }
    return part;
  }

 private:
  /// The first difference, and besides it the first by which an allowed name is refused.
  void add_changed_verdicts(const input::Record& record, const Verdict& before, const Verdict& after,
                            std::vector<Effects::ChangedVerdict>& found) const {
    bool has_differed = false;
    const auto is_newly_refused = [&](const Verdict& old, const Verdict& now, std::optional<Moment> from) {
      std::string change = change_of(old, now);
      const bool is_refused = old.allowed() && !now.allowed();
      if (!change.empty() && (!std::exchange(has_differed, true) || is_refused))
        found.push_back({record.line, record.name, std::move(change), from, is_refused});
      return is_refused;
    };
    if (is_newly_refused(before, after, std::nullopt) || !looks_ahead_) return;
    for (const Moment at : later_times(before, after)) {
      RecordRules later = rules_;
      later.at = at;
      if (is_newly_refused(check_whole(before_, record, later), check_whole(after_, record, later), at))
        return;
    }
  }

  std::set<Moment> later_times(const Verdict& before, const Verdict& after) const {
    std::set<Moment> times;
    for (const Verdict* verdict : {&before, &after}) {
      if (!verdict->passed_protocol) continue;
      for (const Moment at : review::times_for(*verdict, timelines_.at(&verdict->policy()))) {
        if (at > rules_.at) times.insert(at);
      }
    }
    return times;
  }

  const PolicySet& before_;
  const PolicySet& after_;
  const RecordRules rules_;
  const bool looks_ahead_;
  const review::NewCollisions collisions_{before_, after_};
  const review::LostProtection protection_{before_, after_};
  std::map<const Policy*, review::Timeline> timelines_;
};

}  // namespace

Effects find_effects(const PolicySet& before, const PolicySet& after, const NamesOptions& options) {
  const EffectFinder finder(before, after, options);
  Effects effects;
  std::vector<review::NewCollisions::Name> with_keys;
  Progress progress;
  Parts<EffectsOfPart> parts(
      [&finder](const std::vector<input::Record>& records) { return finder.examine(records); },
      [&](EffectsOfPart& part) {
        effects.names += part.names;
        effects.changed_keys += part.changed_keys;
        std::ranges::move(part.verdicts, std::back_inserter(effects.verdicts));
        std::ranges::move(part.lost_protection, std::back_inserter(effects.lost_protection));
        std::ranges::move(part.with_keys, std::back_inserter(with_keys));
        progress.advance(part.names, "");
      });
  read_names(options, input::Holders::where_stated, {&before, &after},
             [&](input::Record& record) { parts.add(record); });
  parts.finish();
  effects.collisions = review::NewCollisions::find(std::move(with_keys));
  return effects;
}

}  // namespace idngate::cli
