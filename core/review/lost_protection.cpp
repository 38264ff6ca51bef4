#include "core/review/lost_protection.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/check/bundle.hpp"
#include "core/check/collides.hpp"

namespace idngate::review {

std::optional<std::string> LostProtection::example_for(const Verdict& name) const {
  if (!name.passed_protocol || !dropped_.touch(*name.zone, name.u_label)) return std::nullopt;
  // A label that could be sold is the better example, so any other is only kept in case there is none.
  std::optional<std::string> unsold;
  std::vector<std::u32string> labels = dropped_.labels_near(*name.zone, name.u_label);
  if (!name.policy().set.empty()) labels.emplace(labels.begin(), name.u_label.view());
  if (auto example = example_among(labels, name, unsold)) return example;
  constexpr std::size_t most_variants = 20;
  labels.clear();
  for (const table::ListedVariant& variant : variants_of(name, most_variants).variants)
    labels.emplace_back(variant.u_label);
  if (auto example = example_among(labels, name, unsold)) return example;
  return unsold;
}

/// The first that collided with the name, no longer does, and is for sale.
std::optional<std::string> LostProtection::example_among(std::span<const std::u32string> labels,
                                                         const Verdict& name,
                                                         std::optional<std::string>& unsold) const {
  const Zone* now = after_.find(name.zone->name);
  const std::vector<std::string>& set = name.policy().set_zones;
  for (const std::u32string& label : labels) {
    for (const std::string& zone : set.empty() ? std::span(&name.zone->name, 1) : std::span(set)) {
      const std::string text = concat(to_utf8(label), '.', zone);
      const CheckRequest request{text, {}, name.terms, /*convert=*/true, /*any_table=*/true};
      const Verdict old_verdict = check_before_bundles(before_, request);
      if (!old_verdict.passed_protocol || old_verdict.name.view() == name.name.view() ||
          !collides(name, old_verdict))
        continue;
      const Verdict verdict = check_before_bundles(after_, request);
      if (!verdict.passed_protocol ||
          (now != nullptr && collides(*now, party_of(*now->policy, name.tag(), name.u_label), *verdict.zone,
                                      party_of(verdict))))
        continue;
      if (verdict.allowed()) return std::string(verdict.name.view());
      if (!unsold) unsold = verdict.name.view();
    }
  }
  return std::nullopt;
}

}  // namespace idngate::review
