#pragma once

#include <algorithm>
#include <vector>

#include "tests/unit/core/table/plain_lgr.hpp"

namespace idngate::test {

/// The definition as it reads: every way to cut the two labels into pieces is tried.
inline bool collide_plainly(const std::vector<PlainLgr>& tables, std::u32string_view one,
                            std::u32string_view other, std::size_t i = 0, std::size_t j = 0) {
  if (i == one.size() && j == other.size()) return one != other;
  for (std::size_t end = i; end <= one.size(); ++end) {
    for (std::size_t other_end = end == i ? j + 1 : j; other_end <= other.size(); ++other_end) {
      const std::u32string_view piece = one.substr(i, end - i);
      const std::u32string_view other_piece = other.substr(j, other_end - j);
      const auto joins = [&](const PlainLgr& table) {
        return table.maps(one, {i, end}, other_piece) || table.maps(other, {j, other_end}, piece);
      };
      if ((piece == other_piece || std::ranges::any_of(tables, joins)) &&
          collide_plainly(tables, one, other, end, other_end))
        return true;
    }
  }
  return false;
}

}  // namespace idngate::test
