#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace idngate::ledger {

/// A place in the name table.
using Slot = std::uint32_t;

/// A hash multimap to slots, in 10 to 12 bytes a slot where std::unordered_multimap takes 40. It keeps 32
/// bits of each hash, so the caller must compare what it finds.
class HashChains {
 public:
  void insert(Slot slot, std::uint64_t hash) {
    if (slot >= links_.size()) links_.resize(slot + 1);
    if (++size_ > 2 * buckets_.size()) grow();
    links_[slot].hash = shorten(hash);
    link(slot);
  }

  bool contains(Slot slot) const { return slot < links_.size() && links_[slot].next != unlinked; }

  void erase(Slot slot) {
    if (!contains(slot)) return;
    Slot* place = &buckets_[bucket_of(links_[slot].hash)];
    while (*place != slot) place = &links_[*place].next;
    *place = links_[slot].next;
    links_[slot].next = unlinked;
    --size_;
  }

  template <class Predicate>
  bool any_of(std::uint64_t hash, Predicate holds) const {
    const std::uint32_t wanted = shorten(hash);
    for (Slot slot = buckets_[bucket_of(wanted)]; slot != end; slot = links_[slot].next) {
      if (links_[slot].hash == wanted && holds(slot)) return true;
    }
    return false;
  }

  template <class Visit>
  void for_each(std::uint64_t hash, Visit visit) const {
    any_of(hash, [&visit](Slot slot) {
      visit(slot);
      return false;
    });
  }

 private:
  static constexpr Slot end = std::numeric_limits<Slot>::max();
  static constexpr Slot unlinked = end - 1;

  struct Link {
    Slot next = unlinked;
    std::uint32_t hash = 0;
  };

  static std::uint32_t shorten(std::uint64_t hash) { return (hash * 0x9E3779B97F4A7C15) >> 32; }
  std::size_t bucket_of(std::uint32_t hash) const { return hash & (buckets_.size() - 1); }

  void link(Slot slot) {
    Slot& first = buckets_[bucket_of(links_[slot].hash)];
    links_[slot].next = first;
    first = slot;
  }

  void grow() {
    buckets_.assign(2 * buckets_.size(), end);
    for (Slot slot = 0; slot < links_.size(); ++slot) {
      if (contains(slot)) link(slot);
    }
  }

  std::vector<Link> links_;
  std::vector<Slot> buckets_ = std::vector<Slot>(16, end);
  std::size_t size_ = 0;
};

}  // namespace idngate::ledger
