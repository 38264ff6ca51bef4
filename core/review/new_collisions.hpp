#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/bundle/held_name.hpp"
#include "core/check/verdict.hpp"
#include "core/input/record.hpp"
#include "core/review/dropped_mappings.hpp"

namespace idngate::review {

/// Finds the names of a portfolio that collide under a new policy, and did not under the old one.
class NewCollisions {
 public:
  struct Name {
    /// Where a policy has the name. The zone is null if it has not.
    struct Place {
      const Zone* zone = nullptr;
      const ZoneTable* table = nullptr;
    };
    collision::VariantKey key{};
    std::string a_label;
    bundle::Holder holder;  ///< Empty if the file lacks an id that counts.
    Place before;
    Place after;
    bool is_touched = false;  ///< Of two names that begin to collide, at least one is.
  };

  /// Names of one key that were too many to compare each with each.
  struct Crowd {
    std::string example;
    std::size_t names;
    bool has_one_holder;
  };

  using Pair = std::pair<std::string, std::string>;

  /// Each pair and each list is sorted.
  struct Found {
    std::vector<Pair> all;
    std::vector<Pair> between_holders;
    std::vector<Crowd> crowds;
  };

  NewCollisions(const PolicySet& before, const PolicySet& after) : gained_(after, before) {}

  /// For a record with its two verdicts, of which the new one has a key. Safe to call from several threads.
  Name name_of(const input::Record& record, const Verdict& before, const Verdict& after) const;

  static Found find(std::vector<Name> names);

 private:
  const DroppedMappings gained_;
};

}  // namespace idngate::review
