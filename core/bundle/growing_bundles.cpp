#include "core/bundle/growing_bundles.hpp"

#include "core/bundle/variants.hpp"
#include "core/check/collides.hpp"

namespace idngate::bundle {

const Holdings& GrowingBundles::begin_row(const Verdict& verdict, const Draft& draft) {
  if (draft.position() != position_) by_key_.clear();
  changes_before_ = draft.changes().size();
  current_ = nullptr;
  if (by_key_.empty() || !verdict.variant_key) return draft;
  const auto known = by_key_.find(set_key_of(*verdict.zone, *verdict.variant_key));
  if (known == by_key_.end() ||
      !draft.collides(known->second.names().back(), *verdict.zone, party_of(verdict)))
    return draft;
  current_ = &known->second;
  return *current_;
}

void GrowingBundles::adopt(Changes plan, Draft& draft) const {
  if (current_ != nullptr && plan.at(0).name.bundle == current_->names().back().bundle) {
    const HeldName& input = current_->names().back();
    plan.push_back({Action::update, draft.find(input.zone, input.label).value()});
  }
  draft.adopt(std::move(plan));
}

/// A row that has joined a bundle made two changes: its name, and then the update of the input label. If that
/// is the remembered bundle, the strangers are as before. Any other change under a key makes this forget the
/// key.
void GrowingBundles::end_row(const Draft& draft) {
  position_ = draft.position();
  const std::span<const Change> changes = std::span(draft.changes()).subspan(changes_before_);
  if (changes.empty()) return;
  const HeldName& name = changes[0].name;
  const Zone* zone = draft.policies().find(name.zone);
  const bool has_joined =
      changes.size() == 2 && changes[0].action != Action::release && changes[1].action == Action::update;
  if (zone == nullptr || (!has_joined && by_key_.empty())) return;
  const HeldName& input = changes.back().name;
  if (has_joined && current_ != nullptr && current_->names().back().id == input.id &&
      have_one_holder(zone->policy->holder, name.holder, input.holder))
    return;
  const std::uint64_t key = set_key_of(*zone, code_points_of(name.label));
  by_key_.erase(key);
  if (has_joined && key == set_key_of(*zone, code_points_of(input.label)) &&
      draft.bundle(input.bundle).size() > few_names)
    by_key_.try_emplace(key, draft.policies(), input_and_strangers(input, draft));
}

}  // namespace idngate::bundle
