#include "core/review/lost_protection.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/check/bundle.hpp"
#include "core/check/collides.hpp"

namespace idngate::review {

std::vector<std::u32string> LostProtection::labels_near(const Verdict& name) {
  const auto [known, is_new] = replacements_.try_emplace(name.policy().relation.get());
  if (is_new) {
    for (const auto& [one, other] : known->first->equations())
      known->second.insert({{one, other}, {other, one}});
  }

  const std::u32string label(name.u_label.view());
  std::vector<std::u32string> labels = {label};
  for (std::size_t begin = 0; begin <= label.size(); ++begin) {
    for (std::size_t length = 0; begin + length <= label.size(); ++length) {
      const std::u32string_view piece = name.u_label.view().substr(begin, length);
      auto each = known->second.lower_bound(piece);
      if (each == known->second.end() || !each->first.starts_with(piece)) break;
      for (; each != known->second.end() && each->first == piece; ++each)
        labels.push_back(std::u32string(label).replace(begin, length, each->second));
    }
  }
  constexpr std::size_t most_variants = 20;
  for (const table::ListedVariant& variant : variants_of(name, most_variants).variants)
    labels.emplace_back(variant.u_label);
  return labels;
}

std::optional<std::string> LostProtection::example_for(const Verdict& name) {
  if (!name.passed_protocol || !name.policy().has_variants()) return std::nullopt;
  const Zone* now = after_.find(name.zone->name);
  if (now != nullptr && now->policy->collision_digest == name.policy().collision_digest) return std::nullopt;

  // Looks for a label near the name that collided with it before, and does not afterwards. One that could be
  // sold is the better example, so any other is only kept in case there is none.
  std::optional<std::string> example;
  const std::vector<std::string>& set = name.policy().set_zones;
  for (const std::u32string& label : labels_near(name)) {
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
      if (!example) example = verdict.name.view();
    }
  }
  return example;
}

}  // namespace idngate::review
