#pragma once

#include "core/policy/policy.hpp"

namespace idngate::review {

struct Change {
  enum class Kind : char { added = '+', removed = '-', changed = '~' };

  Kind kind;
  std::string place;  ///< "zone pl", or "zone pl, table Latin"
  std::string what;
};

/// What differs in meaning between two policy sets. Comments, order and file names do not count.
std::vector<Change> diff(const PolicySet& before, const PolicySet& after);

}  // namespace idngate::review
