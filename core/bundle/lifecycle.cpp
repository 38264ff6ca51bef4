#include "core/bundle/lifecycle.hpp"

#include "core/bundle/conflicts.hpp"

namespace idngate::bundle {

Changes plan_renewal(const Bundle& bundle) { return {{Action::update, bundle.at(0)}}; }

Plan plan_release(const Bundle& bundle, const HeldName& name, Members members) {
  if (name.role != Role::input) return {Refusal::none, {{Action::release, name}}};
  const auto oldest_member = std::ranges::find(bundle, Role::member, &HeldName::role);
  if (oldest_member != bundle.end() && members == Members::refuse) return {Refusal::has_members};

  Plan plan;
  if (oldest_member != bundle.end() && members == Members::promote) {
    plan.changes = {{Action::release, name}, {Action::promote, *oldest_member}};
    plan.changes.back().name.role = Role::input;
  } else {
    for (const HeldName& each : bundle) plan.changes.push_back({Action::release, each});
  }
  return plan;
}

Plan plan_retag(const HeldName& name, const Verdict& verdict, const Holdings& holdings) {
  if (name.tag == verdict.tag()) return {Refusal::none, plan_renewal(holdings.bundle(name.bundle))};
  HeldName retagged = name;
  retagged.tag = verdict.tag();
  const std::vector<HeldName> before = rivals_of(name, holdings);
  for (const HeldName& rival : rivals_of(retagged, holdings)) {
    if (std::ranges::count(before, rival.id, &HeldName::id) == 0 &&
        !have_one_holder(verdict.policy().holder, rival.holder, name.holder))
      return {Refusal::new_collision, {}, rival.name()};
  }
  return {Refusal::none, {{Action::retag, std::move(retagged)}}};
}

}  // namespace idngate::bundle
