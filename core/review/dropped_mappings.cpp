#include "core/review/dropped_mappings.hpp"

#include <algorithm>

namespace idngate::review {

DroppedMappings::DroppedMappings(const PolicySet& from, const PolicySet& to) {
  for (const Zone& zone : from.zones()) {
    const Policy& own = *zone.policy;
    const Zone* twin = to.find(zone.name);
    const Policy* other = twin != nullptr ? twin->policy.get() : nullptr;
    const auto [known, is_new] = by_policies_.try_emplace({&own, other});
    Dropped& dropped = known->second;
    by_zone_[&zone] = &dropped;
    if (!is_new || (other != nullptr && other->collision_digest == own.collision_digest)) continue;
    for (const auto& [one, two] :
         other != nullptr ? own.relation->equations_beyond(*other->relation) : own.relation->equations())
      dropped.replacements.insert({{one, two}, {two, one}});
    // Under IDNA2003 a variant is composed anew, and its pieces need not show in it.
    const bool may_hide_pieces = own.idna() == IdnaVersion::idna2003 && !dropped.replacements.empty();
    const bool loses_a_zone = own.set_zones.size() > 1 &&
                              (other == nullptr || !std::ranges::includes(other->set_zones, own.set_zones));
    dropped.touches_all = may_hide_pieces || loses_a_zone;
  }
}

bool DroppedMappings::touch(const Zone& zone, std::u32string_view label) const {
  return by_zone_.at(&zone)->touches_all || !labels_near(zone, label).empty();
}

/// From each position, pieces grow for as long as some mapping begins with them.
std::vector<std::u32string> DroppedMappings::labels_near(const Zone& zone, std::u32string_view label) const {
  const auto& replacements = by_zone_.at(&zone)->replacements;
  std::vector<std::u32string> labels;
  for (std::size_t begin = 0; begin <= label.size() && !replacements.empty(); ++begin) {
    for (std::size_t length = 0; begin + length <= label.size(); ++length) {
      const std::u32string_view piece = label.substr(begin, length);
      auto each = replacements.lower_bound(piece);
      if (each == replacements.end() || !each->first.starts_with(piece)) break;
      for (; each != replacements.end() && each->first == piece; ++each)
        labels.push_back(std::u32string(label).replace(begin, length, each->second));
    }
  }
  return labels;
}

}  // namespace idngate::review
