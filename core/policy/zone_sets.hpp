#pragma once

#include "core/policy/compiled.hpp"
#include "core/policy/list_cache.hpp"

namespace idngate {

/// A policy whose files are read, and which lacks what it shares with its set.
struct PolicyDraft {
  struct List {
    ListReference reference;
    lists::List loaded;
  };

  std::shared_ptr<Policy> policy;
  std::vector<List> lists;
  bool has_faults = false;
  std::string recipe;  ///< Equal for drafts that bring the same mappings.
};

/// Gives each policy the collision relation and the lists of its set, where a policy without
/// `variants.set` stands alone. Sets whose settings cannot work together are reported and left out.
std::vector<std::shared_ptr<const Policy>> join_sets(const std::vector<PolicyDraft>& drafts,
                                                     const Compiled& earlier, Compiled& compiled,
                                                     ListCache& list_cache, Diagnostics& diagnostics);

}  // namespace idngate
