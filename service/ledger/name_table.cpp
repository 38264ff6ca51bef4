#include "service/ledger/name_table.hpp"

namespace idngate::ledger {
namespace {

std::uint64_t hash_of(std::initializer_list<std::string_view> parts) {
  std::uint64_t hash = 0;
  for (const std::string_view part : parts) hash = hash * 31 + StringHash()(part);
  return hash;
}

}  // namespace

bundle::HeldName NameTable::at(Slot slot) const {
  const Row& row = rows_[slot];
  const Profile& profile = profiles_[row.profile];
  return {.zone = profile.zone,
          .label = std::string(label_at(slot)),
          .role = row.role,
          .tag = profile.tag,
          .holder = {profile.registrar, {row.text.get() + row.label_size, row.registrant_size}},
          .id = row.id,
          .bundle = row.bundle,
          .version = row.version,
          .created = row.created,
          .updated = row.updated};
}

std::optional<Slot> NameTable::find(std::string_view zone, std::string_view label) const {
  std::optional<Slot> found;
  by_label_.for_each(hash_of({zone, label}), [&](Slot slot) {
    if (label_at(slot) == label && zone_at(slot) == zone) found = slot;
  });
  return found;
}

void NameTable::collect_bundle(bundle::Position bundle, std::vector<bundle::HeldName>& found) const {
  by_bundle_.for_each(static_cast<std::uint64_t>(bundle), [&](Slot slot) {
    if (rows_[slot].bundle == bundle) found.push_back(at(slot));
  });
}

Slot NameTable::insert(const bundle::HeldName& name) {
  if (free_slots_.empty()) {
    free_slots_.push_back(slot_count());
    rows_.emplace_back();
  }
  const Slot slot = free_slots_.back();
  free_slots_.pop_back();
  update(slot, name);
  by_label_.insert(slot, hash_of({name.zone, name.label}));
  by_bundle_.insert(slot, static_cast<std::uint64_t>(name.bundle));
  return slot;
}

void NameTable::update(Slot slot, const bundle::HeldName& name) {
  const std::string& registrant = name.holder.registrant;
  auto text = std::make_unique<char[]>(name.label.size() + registrant.size());
  std::ranges::copy(registrant, std::ranges::copy(name.label, text.get()).out);
  rows_[slot] = {std::move(text),
                 name.id,
                 name.bundle,
                 name.version,
                 name.created,
                 name.updated,
                 profile_of(name),
                 static_cast<std::uint8_t>(name.label.size()),
                 static_cast<std::uint8_t>(registrant.size()),
                 name.role};
}

void NameTable::erase(Slot slot) {
  by_label_.erase(slot);
  by_bundle_.erase(slot);
  rows_[slot].text = nullptr;
  free_slots_.push_back(slot);
}

std::uint32_t NameTable::profile_of(const bundle::HeldName& name) {
  const std::uint64_t hash = hash_of({name.zone, name.tag, name.holder.registrar});
  auto found = static_cast<Slot>(profiles_.size());
  by_profile_.for_each(hash, [&](Slot index) {
    const Profile& known = profiles_[index];
    if (known.zone == name.zone && known.tag == name.tag && known.registrar == name.holder.registrar)
      found = index;
  });
  if (found == profiles_.size()) {
    profiles_.push_back({name.zone, name.tag, name.holder.registrar});
    by_profile_.insert(found, hash);
  }
  return found;
}

}  // namespace idngate::ledger
