#include "core/review/collisions.hpp"

#include "core/check/collides.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::review {

void CollisionFinder::add(const Verdict& verdict) {
  if (verdict.variant_key)
    names_.push_back({verdict.zone, *verdict.variant_key, std::string(verdict.a_label()), verdict.table});
}

std::vector<std::pair<std::string, std::string>> CollisionFinder::find() {
  const auto identity = [](const Name& name) {
    return std::tie(name.key, name.zone, name.a_label, name.table);
  };
  std::ranges::sort(names_, {}, identity);
  const auto is_repeated = [&](const Name& one, const Name& other) {
    return identity(one) == identity(other);
  };
  names_.erase(std::unique(names_.begin(), names_.end(), is_repeated), names_.end());

  const auto party = [](const Name& name, const Label& label) {
    return party_of(*name.zone->policy, name.table != nullptr ? name.table->tag : "", label);
  };
  std::vector<std::pair<std::string, std::string>> pairs;
  for (auto one = names_.begin(); one != names_.end(); ++one) {
    for (auto other = one + 1; other != names_.end() && other->key == one->key; ++other) {
      if (one->zone->set != other->zone->set) continue;
      const Label label = idna::from_ace(one->a_label).value();
      const Label other_label = idna::from_ace(other->a_label).value();
      if (!collides(*one->zone, party(*one, label), *other->zone, party(*other, other_label))) continue;
      pairs.emplace_back(std::minmax(
          {concat(one->a_label, '.', one->zone->name), concat(other->a_label, '.', other->zone->name)}));
    }
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return pairs;
}

}  // namespace idngate::review
