#pragma once

#include <functional>
#include <optional>

#include "core/collision/relation.hpp"
#include "core/lists/content.hpp"
#include "core/lists/notices.hpp"

namespace idngate::lists {

/// The entries of a file by their keys under one set of rules.
class KeyedContent {
 public:
  KeyedContent(std::shared_ptr<const Content> content, const collision::KeyMaker& keys);

  /// Calls `visit` with the entries that may have the key, until it returns true.
  template <class Visit>
  bool any_with(collision::VariantKey key, Visit visit) const {
    if ((filter_[word_of(key)] & bits_of(key)) != bits_of(key)) return false;
    const std::size_t bucket = bucket_of(key);
    for (std::uint32_t i = starts_[bucket]; i < starts_[bucket + 1]; ++i) {
      if (slots_[i].key_bits == static_cast<std::uint32_t>(key) && visit(content_->at(slots_[i].entry)))
        return true;
    }
    return false;
  }

 private:
  struct Slot {
    std::uint32_t key_bits;  ///< The low half of the key. The high half gives the bucket.
    std::uint32_t entry;
  };

  std::size_t bucket_of(collision::VariantKey key) const {
    return (static_cast<std::uint64_t>(key) >> 32) * (starts_.size() - 1) >> 32;
  }

  std::size_t word_of(collision::VariantKey key) const {
    return static_cast<std::uint32_t>(key) * std::uint64_t{filter_.size()} >> 32;
  }

  static std::uint64_t bits_of(collision::VariantKey key) {
    const auto bit = [key](int shift) { return 1ULL << (static_cast<std::uint64_t>(key) >> shift & 63); };
    return bit(32) | bit(38) | bit(44);
  }

  std::shared_ptr<const Content> content_;
  /// A Bloom filter, with all bits of a key in one word. A label has dozens of runs, and this turns nearly
  /// all away with one read each.
  std::vector<std::uint64_t> filter_;
  std::vector<std::uint32_t> starts_;  ///< Where each bucket begins in `slots_`, and where the last one ends.
  std::vector<Slot> slots_;
};

enum class Effect { refuse, flag, claims };
enum class Match { colliding, exact, pattern, contains };
constexpr std::array<std::string_view, 3> effect_words = {"refuse", "flag", "claims"};
constexpr std::array<std::string_view, 4> match_words = {"colliding", "exact", "pattern", "contains"};

/// The files of `reserved` are a list of this name. A zone file can give it to no other, and it sorts first.
constexpr std::string_view reserved_name = " reserved";

/// The lists that a request lifts by `allow` and `allow_reserved`.
std::vector<std::string> lists_to_lift(std::span<const std::string> allow, bool allow_reserved);

/// What a zone file says of a list, apart from its file.
struct ListSettings {
  std::string name;
  Effect effect = Effect::refuse;
  Match match = Match::colliding;
  Period period;
  std::string epp_reason;
  std::size_t notice_days = 365;
  std::string validator{tmch};

  /// Then no answer shows its name or its labels.
  bool is_reserved() const { return name == reserved_name; }
  bool operator==(const ListSettings&) const = default;
};

/// A label that is being matched, in a set of zones.
struct Candidate {
  const collision::Party& party;
  std::string_view ace_label;
  collision::VariantKey key;
  const collision::Relation& relation;
  std::string_view zone;
  std::span<const std::string> zones;
  std::optional<Moment> at;  ///< Without it, the dates of rows do not count.
};

struct List : ListSettings {
  std::shared_ptr<const Content> content;
  std::shared_ptr<const KeyedContent> entries;
  std::shared_ptr<const Content> except;  ///< May be null.
  std::string path;

  /// Calls `visit` with the entries that match, the label's own first, until it returns true. A pattern gives
  /// one without a label.
  void match_until(const Candidate& candidate, const std::function<bool(const Entry&)>& visit) const;
};

}  // namespace idngate::lists
