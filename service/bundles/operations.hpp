#pragma once

#include <span>

#include "core/check/verdict.hpp"
#include "service/bundles/database.hpp"
#include "service/bundles/held_name.hpp"

/// What a registry does with bundles. Each is one transaction, and throws StoreUnavailable.
namespace idngate::bundles {

struct Bundle {
  HeldName input;
  std::vector<std::string> allocated;  ///< Labels, the input label first.
};

/// Whether a check of this name needs the store.
bool can_collide(const Verdict& verdict);

/// The `bundles` stage for those verdicts that can collide. `holders` has one for each verdict.
void check_collisions(Database& database, std::span<Verdict> verdicts, std::span<const Holder> holders);

struct Claim {
  std::optional<Bundle> bundle;  ///< Nothing if the name is refused. The verdict then says why.
  bool is_new = false;
};

/// For a name that policy allows.
Claim claim(Database& database, Verdict& verdict, const Holder& holder);

/// The bundle that a label is in, as a blocked variant too.
std::optional<Bundle> find_bundle(Database& database, const Zone& zone, std::string_view label);

/// Changes the ids that are not empty, for every member.
std::optional<Bundle> transfer(Database& database, const Zone& zone, std::string_view label,
                               const Holder& holder);

enum class Release { done, not_allocated, has_members };
Release release(Database& database, const Zone& zone, std::string_view label, bool cascade);

}  // namespace idngate::bundles
