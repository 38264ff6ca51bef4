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

}  // namespace idngate
