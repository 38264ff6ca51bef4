#include "core/bundle/draft.hpp"

#include <set>

namespace idngate::bundle {

Time Draft::time_to_count_as(const HeldName& name) const {
  if (as_of_ == 0) return 0;
  std::vector<HeldName> before;
  if (name.role == Role::input && name.bundle != 0) collect_bundle(name.bundle, before);
  if (std::optional<HeldName> own = find(name.zone, name.label)) before.push_back(std::move(*own));
  Time time = as_of_;
  for (const HeldName& each : before) time = std::max(time, each.known_from(log_begin_));
  return time;
}

void Draft::add(Change change) {
  HeldName& name = change.name;
  change.origin = origin_;
  name.as_of = time_to_count_as(name);
  name.version = position() + 1;
  name.updated = now_;
  if (name.id == 0) name.id = name.version;
  if (name.bundle == 0) name.bundle = name.id;
  if (name.id > start_) name.created = now_;
  changes_.push_back(std::move(change));
}

void Draft::index_new_changes() const {
  for (; indexed_ < changes_.size(); ++indexed_) {
    // A name keeps its zone and label for life. A merge moves it to a bundle that it has never been in.
    const HeldName& name = changes_[indexed_].name;
    const auto [latest, is_new] = latest_.try_emplace(name.id);
    if (is_new || changes_[latest->second].name.bundle != name.bundle)
      by_bundle_.emplace(name.bundle, name.id);
    if (is_new) {
      by_label_.emplace(StringHash()(name.label), name.id);
      if (const Zone* zone = policies().find(name.zone); zone != nullptr && zone->policy->has_variants())
        by_key_.emplace(set_key_of(*zone, code_points_of(name.label)), name.id);
    }
    latest->second = indexed_;
  }
}

void Draft::adopt(Changes plan) {
  std::set<Position> outdated;
  for (const Change& change : plan) {
    if (change.name.role != Role::input) outdated.insert(change.name.bundle);
  }
  for (Change& change : plan) {
    add(std::move(change));
    const HeldName& added = changes_.back().name;
    if (added.role == Role::input) outdated.erase(added.bundle);
  }
  for (const Position id : outdated) {
    if (Bundle names = bundle(id); !names.empty()) add({Action::update, std::move(names.front())});
  }
}

std::optional<HeldName> Draft::find(std::string_view zone, std::string_view label) const {
  std::vector<HeldName> found;
  if (std::optional<HeldName> old = base_.find(zone, label)) found.push_back(std::move(*old));
  overlay(by_label_, StringHash()(label), found);
  for (HeldName& name : found) {
    if (name.zone == zone && name.label == label) return std::move(name);
  }
  return std::nullopt;
}

void Draft::collect_by_key(std::uint64_t set_key, std::vector<HeldName>& found) const {
  base_.collect_by_key(set_key, found);
  overlay(by_key_, set_key, found);
}

void Draft::collect_bundle(Position bundle, std::vector<HeldName>& found) const {
  base_.collect_bundle(bundle, found);
  overlay(by_bundle_, static_cast<std::uint64_t>(bundle), found);
  std::erase_if(found, [bundle](const HeldName& name) { return name.bundle != bundle; });
}

void Draft::visit_inputs(const VisitInput& visit) const {
  index_new_changes();
  base_.visit_inputs([&](Position id, Position bundle, std::string_view zone) {
    if (!latest_.contains(id)) visit(id, bundle, zone);
  });
  for (const auto& [id, index] : latest_) {
    const Change& change = changes_[index];
    if (change.action != Action::release && change.name.role == Role::input)
      visit(id, change.name.bundle, change.name.zone);
  }
}

void Draft::overlay(const Index& index, std::uint64_t hash, std::vector<HeldName>& found) const {
  index_new_changes();
  std::erase_if(found, [this](const HeldName& name) { return latest_.contains(name.id); });
  for (auto [item, end] = index.equal_range(hash); item != end; ++item) {
    const Change& change = changes_[latest_.at(item->second)];
    if (change.action != Action::release) found.push_back(change.name);
  }
}

}  // namespace idngate::bundle
