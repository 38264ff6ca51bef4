#include "core/bundle/lifecycle.hpp"

namespace idngate::bundle {
namespace {

Holder overridden(const Holder& holder, const Holder& by) {
  return {by.registrar.empty() ? holder.registrar : by.registrar,
          by.registrant.empty() ? holder.registrant : by.registrant};
}

}  // namespace

Plan plan_transfer(const Bundle& bundle, const Holder& to) {
  Plan plan;
  for (const HeldName& name : bundle) {
    const Holder holder = overridden(name.holder, to);
    if (holder == name.holder) continue;
    plan.changes.push_back({Action::transfer, name});
    plan.changes.back().name.holder = holder;
  }
  return plan;
}

Plan plan_transfer_of_one(const Bundle& bundle, const HeldName& name, const Holder& to, HolderRule rule) {
  const Holder holder = overridden(name.holder, to);
  const auto has_other_holder = [&](const HeldName& other) {
    return other.id != name.id && other.holder != holder && !is_same_holder(rule, other.holder, holder);
  };
  if (std::ranges::any_of(bundle, has_other_holder)) return {Refusal::two_holders};
  return plan_transfer({name}, to);
}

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

}  // namespace idngate::bundle
