#pragma once

#include "core/base/diagnostics.hpp"
#include "core/policy/policy.hpp"

namespace idngate::review {

/// Warns of what loads, and is probably not what its author meant.
void lint(const PolicySet& policies, Diagnostics& diagnostics);

}  // namespace idngate::review
