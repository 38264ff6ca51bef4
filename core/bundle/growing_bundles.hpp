#pragma once

#include <unordered_map>

#include "core/bundle/draft.hpp"
#include "core/bundle/given_holdings.hpp"

namespace idngate::bundle {

/// Keeps an import linear while it adds name after name to a large bundle. A name that collides with the
/// input label can join no other bundle, so the bundle's further names need not be read for it.
class GrowingBundles {
 public:
  /// Before each row. Gives the held names that decide on it, which last until `end_row`.
  const Holdings& begin_row(const Verdict& verdict, const Draft& draft);
  /// Adopts the row's plan, without reading the bundle for its input label.
  void adopt(Changes plan, Draft& draft) const;
  void end_row(const Draft& draft);

 private:
  std::unordered_map<std::uint64_t, GivenHoldings> by_key_;  ///< Each has its input label last.
  const GivenHoldings* current_ = nullptr;
  std::size_t changes_before_ = 0;
  Position position_ = -1;  ///< After the last row. Any other means that someone else has written.
};

}  // namespace idngate::bundle
