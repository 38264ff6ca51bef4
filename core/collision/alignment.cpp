// An example: "straße" and "strassé", with the mappings ß -> ss and é -> e.
//
//   s t r a ß  e       A state is a place in each label. From (0, 0), four equal letters lead to (4, 4).
//   s t r a ss é       There ß -> ss leads to (5, 6), and é -> e, read from the second label, to both ends.
//
// The search is depth-first and enters each of the at most 64 x 64 states once, so it lists no variants. A
// step takes one mapping and moves past both of its sides, which is why mappings never chain.

#include "core/collision/alignment.hpp"

namespace idngate::collision {
namespace {

class Search {
 public:
  Search(const Mappings& mappings, std::u32string_view one, std::u32string_view other,
         std::vector<PiecePair>* pieces)
      : mappings_(mappings), one_(one), other_(other), pieces_(pieces) {}

  /// Whether the rest of one label from `i` aligns with the rest of the other from `j`. A pair of positions
  /// that was entered before has failed or is being tried, so the search is polynomial.
  bool reaches_end(std::size_t i, std::size_t j) {
    if (i == one_.size() && j == other_.size()) return true;
    if ((entered_.at(i) & table::bit(j)) != 0) return false;
    entered_[i] |= table::bit(j);
    if (i < one_.size() && j < other_.size() && one_[i] == other_[j] && step({{i, i + 1}, {j, j + 1}}))
      return true;
    return (i < one_.size() && step_by(mappings_.starting_with(one_[i]), i, j, false)) ||
           (j < other_.size() && step_by(mappings_.starting_with(other_[j]), i, j, true)) ||
           step_by(mappings_.insertions(), i, j, false) || step_by(mappings_.insertions(), i, j, true);
  }

 private:
  bool step(const PiecePair& pair) {
    if (!reaches_end(pair.one.end, pair.other.end)) return false;
    if (pieces_ != nullptr) pieces_->insert(pieces_->begin(), pair);
    return true;
  }

  /// Tries each mapping as the next pair of pieces. If `is_reversed`, the mapping starts in the other label.
  bool step_by(std::span<const Mapping> candidates, std::size_t i, std::size_t j, bool is_reversed) {
    const std::u32string_view origin = is_reversed ? other_ : one_;
    const std::u32string_view target = is_reversed ? one_ : other_;
    if (is_reversed) std::swap(i, j);
    for (const Mapping& mapping : candidates) {
      if (!target.substr(j).starts_with(mapping.to) || !origin.substr(i).starts_with(mapping.from)) continue;
      const table::Span from{i, i + mapping.from.size()};
      const table::Span to{j, j + mapping.to.size()};
      if (mapping.context && !holds(mapping, origin, from)) continue;
      if (step({is_reversed ? to : from, is_reversed ? from : to, mapping.source, is_reversed})) return true;
    }
    return false;
  }

  // Not inlined, to keep the matcher's kilobyte out of each level of the search.
  [[gnu::noinline]] static bool holds(const Mapping& mapping, std::u32string_view label, table::Span span) {
    return table::ClassifiedLabel(*mapping.source->table, label).matcher().holds(mapping.context, span);
  }

  const Mappings& mappings_;
  const std::u32string_view one_;
  const std::u32string_view other_;
  std::vector<PiecePair>* const pieces_;
  std::array<table::Positions, max_label_length + 1> entered_{};
};

}  // namespace

bool align(const Mappings& mappings, std::u32string_view one, std::u32string_view other,
           std::vector<PiecePair>* pieces) {
  return Search(mappings, one, other, pieces).reaches_end(0, 0);
}

}  // namespace idngate::collision
