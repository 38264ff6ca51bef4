#pragma once

#include "core/check/verdict.hpp"

namespace idngate {

/// Every stage that needs no store. The first stage that fails ends the check, with all its faults.
Verdict check(const PolicySet& policies, const CheckRequest& request);

/// The stages from `name` to that of the lists, which are always quick. The caller sees to the `bundles`
/// stage.
Verdict check_before_bundles(const PolicySet& policies, const CheckRequest& request);

/// The same into a new verdict that is already in its place, which saves a batch a move for each name.
void check_before_bundles(const PolicySet& policies, const CheckRequest& request, Verdict& verdict);

/// A variant that its name's table gives need not be in any repertoire. Notices are waived by the verdict's
/// terms.
enum class Waiver { none, repertoire };

/// The `policy` stage and then the lists, in place of any reasons that a valid label has. Every way of adding
/// a name goes through here. `served` is as in CheckRequest.
void check_policy(Verdict& verdict, Waiver waiver, std::span<const lists::Claim> served = {});

/// The verdict under each tag with which the name passes the `policy` stage, in the zone's order.
std::vector<Verdict> verdicts_by_tag(const PolicySet& policies, CheckRequest request);

}  // namespace idngate
