#pragma once

#include "core/collision/mappings.hpp"

namespace idngate::collision {

/// A piece of each of two labels. Either may be empty.
struct PiecePair {
  table::Span one;
  table::Span other;
  const Source* source = nullptr;  ///< Of the mapping that joins them. Null if they are equal.
  bool is_reversed = false;        ///< The mapping starts from `other`.
};

/// Whether two labels can be cut into pairs of pieces that are equal, or joined by one mapping in either
/// direction. If so, `pieces` gets one such cut, unless it is null.
bool align(const Mappings& mappings, std::u32string_view one, std::u32string_view other,
           std::vector<PiecePair>* pieces = nullptr);

}  // namespace idngate::collision
