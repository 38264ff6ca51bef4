#pragma once

#include "core/bundle/given_holdings.hpp"
#include "core/bundle/moving.hpp"

namespace idngate::bundle {

/// A row of the registry's own table.
struct RegistryRow {
  std::string_view name;
  std::string_view tag;
  Holder holder;
  std::string_view of;  ///< For an activated variant: the sold name that it belongs to.
};

constexpr std::size_t max_registry_rows = 20'000;

/// Only names that share a key and do not collide can need more than two for each name.
constexpr std::size_t max_comparisons = 1'000'000;

/// Why rows cannot be decided on.
class RegistryError : public std::runtime_error {
 public:
  enum class Kind { bad_request, too_large };

  RegistryError(Kind fault, const std::string& cause) : std::runtime_error(cause), kind(fault) {}
  Kind kind;
};

/// The rows that a registry gives, as held names. Its functions throw RegistryError.
class RegistryNames {
 public:
  /// The rows are oldest first, and must outlive this.
  RegistryNames(std::span<const RegistryRow> rows, const PolicySet& policies);

  /// For a name in any spelling. Nothing for an activated variant.
  std::optional<HeldName> find_sold(std::string_view name) const;

  const RegistryRow& row_of(const HeldName& name) const {
    return *rows_.at(static_cast<std::size_t>(name.id - 1));
  }

  /// Each sold name is a bundle with its activated variants.
  const GivenHoldings& apart() const { return apart_; }

  /// The name, and then those that move together with it.
  std::vector<HeldName> group_of(const HeldName& name) const;

  /// Adds the held names that could pick the bundle of a new name.
  void add_oldest_colliding(const Verdict& verdict, std::vector<HeldName>& names) const;

  /// The names that move together with each of `wanted` are a bundle, under the oldest sold one. All others
  /// stay apart, because to a request it matters only that they are not in its bundle.
  GivenHoldings with_bundles_of(std::span<const HeldName> wanted) const;

 private:
  std::vector<HeldName> read(std::span<const RegistryRow> rows, const PolicySet& policies);

  std::vector<const RegistryRow*> rows_;  ///< By the names' ids.
  GivenHoldings apart_;
};

/// Each variant that a request adds is compared with each name that has its key and is in another bundle.
/// Throws RegistryError if that is too much. `own` is the name if it is sold already.
void limit_strangers(const Verdict& verdict, const std::optional<HeldName>& own, const Holder& holder,
                     std::size_t wanted_variants, const GivenHoldings& held);

/// A sold name in any spelling, which need not be valid. Nothing if it is in no zone.
std::optional<HeldName> parse_sold_name(std::string_view name, const PolicySet& policies);

/// What follows the first dot, in ACE form, whether or not it has a policy. Nothing if it is no domain name.
std::optional<std::string> zone_of(std::string_view name);

}  // namespace idngate::bundle
