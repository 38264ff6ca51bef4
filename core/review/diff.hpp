#pragma once

#include "core/policy/policy.hpp"

namespace idngate::review {

struct Change {
  enum class Kind : char { added = '+', removed = '-', changed = '~' };

  Kind kind;
  std::string place;  ///< "zone pl", or "zone pl, table Latin"
  std::string what;
};

/// A list's labels may be confidential, or too many to read.
enum class Labels { named, first_named, counted };

/// What differs in meaning between two policy sets. Comments, order and file names do not count. It
/// stops after `most` changes.
std::vector<Change> diff(const PolicySet& before, const PolicySet& after,
                         std::size_t most = std::numeric_limits<std::size_t>::max(),
                         Labels labels = Labels::named);

/// The zones of `after` whose keys a registry must make anew. A zone that is added has none yet.
std::vector<const Zone*> zones_with_new_fingerprints(const PolicySet& before, const PolicySet& after);

}  // namespace idngate::review
