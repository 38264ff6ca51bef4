#include "core/bundle/transfer.hpp"

#include <set>

#include "core/bundle/conflicts.hpp"

namespace idngate::bundle {
namespace {

/// The names of other bundles that collide with a name and have its holder.
std::vector<HeldName> own_rivals_of(const HeldName& name, const Holdings& holdings) {
  std::vector<HeldName> rivals = rivals_of(name, holdings);
  std::erase_if(rivals, [&](const HeldName& rival) {
    return !have_one_holder(holdings.holder_rule(name.zone), rival.holder, name.holder);
  });
  return rivals;
}

bool is_reached(const HeldName& each, const HeldName& name, Reach reach) {
  return reach == Reach::bundle || each.id == name.id ||
         (reach == Reach::name_and_activated && name.role == Role::input && each.role == Role::activated);
}

Holder holder_after(const HeldName& name, const TransferRequest& request) {
  Holder holder = overridden(name.holder, request.to);
  if (request.drops_registrant) holder.registrant.clear();
  return holder;
}

}  // namespace

Plan plan_transfer(const HeldName& name, const TransferRequest& request, const Holdings& holdings) {
  const Bundle bundle = holdings.bundle(name.bundle);
  const HolderRule rule = holdings.holder_rule(name.zone);
  Plan plan;
  for (const HeldName& each : bundle) {
    if (!is_reached(each, name, request.reach)) {
      if (have_one_holder(rule, each.holder, holder_after(name, request))) continue;
      return {Refusal::two_holders, {}, each.name()};
    }
    const Holder holder = holder_after(each, request);
    if (holder == each.holder) continue;
    for (const HeldName& rival : own_rivals_of(each, holdings)) {
      if (!have_one_holder(rule, rival.holder, holder)) return {Refusal::parts_colliding, {}, rival.name()};
    }
    plan.changes.push_back({Action::transfer, each});
    plan.changes.back().name.holder = holder;
  }
  if (plan.changes.empty()) plan.changes = plan_renewal(bundle);
  return plan;
}

Changes plan_merge(const HeldName& name, const Holdings& holdings) {
  std::set<Position> bundles{name.bundle};
  std::vector<HeldName> names = holdings.bundle(name.bundle);
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (const HeldName& rival : own_rivals_of(names[i], holdings)) {
      if (!bundles.insert(rival.bundle).second) continue;
      const Bundle further = holdings.bundle(rival.bundle);
      names.insert(names.end(), further.begin(), further.end());
    }
  }
  std::ranges::sort(names, {},
                    [](const HeldName& each) { return std::pair(each.role != Role::input, each.id); });

  // Bundles are listed by their ids, so the highest keeps a caller that is paging from missing a name.
  const Position merged = *bundles.rbegin();
  Changes changes;
  for (const HeldName& each : names) {
    const Role role = each.role == Role::input && each.id != names[0].id ? Role::member : each.role;
    if (each.bundle == merged && each.role == role) continue;
    changes.push_back({Action::merge, each});
    changes.back().name.bundle = merged;
    changes.back().name.role = role;
  }
  return changes;
}

bool has_companions(const HeldName& name, const Holdings& holdings) {
  return std::ranges::any_of(holdings.bundle(name.bundle), [&](const HeldName& each) {
    return (each.id != name.id && each.role != Role::activated) || !own_rivals_of(each, holdings).empty();
  });
}

}  // namespace idngate::bundle
