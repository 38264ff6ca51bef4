#include "core/bundle/transfer.hpp"

#include <set>

#include "core/bundle/draft.hpp"
#include "core/bundle/moving.hpp"

namespace idngate::bundle {
namespace {

bool is_reached(const HeldName& each, const HeldName& name, Reach reach) {
  if (each.bundle != name.bundle) return false;
  return reach == Reach::bundle || each.id == name.id ||
         (reach == Reach::name_and_activated && name.role == Role::input && each.role == Role::activated);
}

/// A name that would stay with its holder, although it moves together with one that gets another.
std::optional<HeldName> find_left_behind(const Bundle& reached, const HeldName& name,
                                         const TransferRequest& request, const Holdings& holdings) {
  const HolderRule rule = holdings.holder_rule(name.zone);
  MovingGroups groups(holdings);
  for (const HeldName& each : reached) {
    const Holder holder = request.holder_after(each);
    if (have_one_holder(rule, each.holder, holder)) continue;
    for (HeldName& other : groups.take_group_of(each)) {
      if (!is_reached(other, name, request.reach)) return std::move(other);
    }
  }
  return std::nullopt;
}

}  // namespace

Holder TransferRequest::holder_after(const HeldName& name) const {
  Holder holder = overridden(name.holder, to);
  if (drops_registrant) holder.registrant.clear();
  return holder;
}

Plan plan_transfer(const HeldName& name, const TransferRequest& request, const Holdings& holdings) {
  // The request may reach only some of the bundle's names. None of the others may have to move with them.
  Bundle reached = holdings.bundle(name.bundle);
  const bool leaves_some = std::erase_if(reached, [&](const HeldName& each) {
                             return !is_reached(each, name, request.reach);
                           }) != 0;
  if (const std::optional<HeldName> other = find_left_behind(reached, name, request, holdings))
    return {
        other->bundle == name.bundle ? Refusal::two_holders : Refusal::parts_colliding, {}, other->name()};

  const HolderRule rule = holdings.holder_rule(name.zone);
  Draft draft(holdings);
  // A bundle has one holder, so the names that get another become a bundle of their own.
  if (leaves_some && !have_one_holder(rule, name.holder, request.holder_after(name))) {
    draft.adopt(plan_bundle_of(reached, draft));
    reached = draft.bundle(draft.find(name.zone, name.label).value().bundle);
  }

  // Only the whole holder of the whole bundle tells how a prepared change has ended.
  const bool states_holder = request.reach == Reach::bundle && is_complete(rule, request.to);
  Changes changes;
  for (const HeldName& each : reached) {
    HeldName after = each;
    after.holder = request.holder_after(each);
    after.is_prepared = each.is_prepared && !states_holder;
    if (after.holder != each.holder || after.is_prepared != each.is_prepared)
      changes.push_back({after.holder != each.holder ? Action::transfer : Action::update, std::move(after)});
  }
  // A repeat still renews the bundle, so that an older list or ETag cannot undo it.
  draft.adopt(changes.empty() ? plan_renewal(holdings.bundle(name.bundle)) : std::move(changes));
  return {Refusal::none, std::move(draft).changes()};
}

Changes plan_merge(const HeldName& name, const Holdings& holdings) {
  MovingGroups groups(holdings);
  std::set<Position> bundles{name.bundle};
  std::vector<HeldName> names = holdings.bundle(name.bundle);
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (const HeldName& other : groups.take_group_of(names[i])) {
      if (!bundles.insert(other.bundle).second) continue;
      const Bundle further = holdings.bundle(other.bundle);
      names.insert(names.end(), further.begin(), further.end());
    }
  }
  return plan_bundle_of(std::move(names), holdings);
}

Plan plan_amendment(const HeldName& name, const Amendment& amendment, const Holdings& holdings) {
  Draft draft(holdings);
  const auto current = [&] { return draft.find(name.zone, name.label).value(); };
  if (amendment.under_new_tag != nullptr) {
    Plan retag = plan_retag(name, *amendment.under_new_tag, draft);
    if (retag.refusal != Refusal::none) return retag;
    draft.adopt(std::move(retag.changes));
  }
  if (amendment.merges) draft.adopt(plan_merge(current(), draft));

  Plan transfer = plan_transfer(current(), amendment.transfer, draft);
  if (transfer.refusal != Refusal::none) return transfer;
  draft.adopt(std::move(transfer.changes));
  return {Refusal::none, std::move(draft).changes()};
}

std::vector<HeldName> companions_of(const HeldName& name, const Holdings& holdings) {
  std::vector<HeldName> group = moving_together(name, holdings);
  std::erase_if(group,
                [&](const HeldName& each) { return each.id == name.id || each.role == Role::activated; });
  return group;
}

}  // namespace idngate::bundle
