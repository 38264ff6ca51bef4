#pragma once

#include "core/check/collides.hpp"

/// The stage of reserved files, named lists and trademark notices.
namespace idngate {

/// For a verdict that has no reasons yet. `served` are claims whose notices this request has given already,
/// for the name that this one is a variant of.
void check_lists(Verdict& verdict, std::span<const lists::Claim> served = {});

/// The labels of the zone's DNLs that match the name. Nothing if the zone has no such list.
std::optional<std::vector<lists::Claim>> find_claims(const Verdict& verdict, bool heeds_dates);

/// When the rows that match the name begin or cease to count, in any order.
std::vector<Moment> times_of_matching_rows(const Verdict& verdict);

/// Adds what the lists say of a variant to the verdict of its name.
void take_over_list_matches(const Verdict& variant, Verdict& own);

}  // namespace idngate
