#pragma once

#include "core/table/variants/listing.hpp"
#include "service/guard/command.hpp"

namespace idngate::guard {

struct KeyedName {
  std::string name;
  collision::VariantKey key;
};

/// Lets the registry insert a name for a holder, or give a sold one that holder.
struct Permit : KeyedName {
  bundle::Holder holder;
  std::string tag;
  std::vector<KeyedName> variants;
};

/// In a permit: the registry may write any registrant, or none.
constexpr std::string_view any_registrant = " any";

/// What an update does to a sold name at once.
struct Amendment : KeyedName {
  std::string tag;  ///< Empty if it stays.
  std::vector<std::string> removed;
  std::vector<KeyedName> added;
};

/// What goes with a sold name.
struct Shown {
  std::string name;
  bundle::Bundle bundle;
  std::vector<std::string> sold;
  std::vector<std::string> activated;
  std::vector<table::ListedVariant> available;
};

/// What a command comes to, if the names that it was given are all those with `keys` in `zones`. The routine
/// sees to that condition. Sold names are spelled as the registry's table has them.
struct [[nodiscard]] Plan {
  std::vector<std::string> zones;           ///< Sorted. One may lack a policy.
  std::vector<collision::VariantKey> keys;  ///< Ascending.

  /// It depends on the command alone. If it depended on the outcome, rounds could alternate for ever.
  bool locks = false;

  epp::Outcome outcome;
  std::vector<bundle::Move> moves;
  std::optional<Shown> shown;

  // Only with 1000, and not in a dry run.
  std::vector<Permit> permits;
  std::optional<Amendment> amendment;
  HolderRule holder_rule = HolderRule::registrant;  ///< Of the names in `moves`.
};

/// A pure function. Throws bundle::RegistryError.
Plan plan_command(const Command& command, std::span<const bundle::RegistryRow> held,
                  const PolicySet& policies, Moment now);

/// Whether that can take milliseconds.
bool is_long(const Round& round, const PolicySet& policies, Moment now);

}  // namespace idngate::guard
