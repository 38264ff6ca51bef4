#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/check/verdict.hpp"

/// What a policy will do by itself as time passes.
namespace idngate::review {

/// Each time at which something changes, with all that does.
using Timeline = std::map<Moment, std::vector<std::string>>;

/// A list can have a time for each of its rows.
enum class RowTimes { included, left_out };

Timeline timeline_of(const Policy& policy, RowTimes rows);

/// In order, all times at which a verdict could change: those of its zone's timeline, and those of the rows
/// that match its name.
std::vector<Moment> times_for(const Verdict& verdict, const Timeline& timeline);

/// "allowed", or "refused" with the reason codes, and then the flags.
std::string outcome_of(const Verdict& verdict);

/// The verdict at the first time after the request's at which policy gives another outcome.
std::optional<Verdict> next_change(const PolicySet& policies, CheckRequest request);

}  // namespace idngate::review
