#include "core/bundle/conflicts.hpp"

namespace idngate::bundle {

std::vector<HeldName> rivals_of(const HeldName& name, const Holdings& holdings) {
  const Zone* zone = holdings.policies().find(name.zone);
  if (zone == nullptr) return {};
  const Label label = code_points_of(name.label);
  std::vector<HeldName> rivals = holdings.neighbours(*zone, label);
  std::erase_if(rivals, [&](const HeldName& held) {
    return held.bundle == name.bundle ||
           !holdings.collides(held, *zone, party_of(*zone->policy, name.tag, label));
  });
  return rivals;
}

std::vector<std::string> conflicts_of(const HeldName& name, const Holdings& holdings) {
  std::vector<std::string> conflicts;
  const Zone* zone = holdings.policies().find(name.zone);
  if (zone == nullptr) return conflicts;
  if (name.role != Role::activated && lacks_table(*zone->policy, name.tag, code_points_of(name.label))) {
    conflicts.push_back(concat(
        name.name(), name.tag.empty() ? " has no table"
                                      : concat(" has the tag ", quote(name.tag), ", whose table is gone")));
  }
  for (const HeldName& rival : rivals_of(name, holdings)) {
    if (rival.id < name.id) conflicts.push_back(concat(name.name(), " collides with ", rival.name()));
  }
  return conflicts;
}

}  // namespace idngate::bundle
