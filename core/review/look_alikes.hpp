#pragma once

#include "core/base/diagnostics.hpp"
#include "core/policy/policy.hpp"

namespace idngate::review {

/// Warns if the zone sells two scripts that have look-alike letters, and no mapping joins any of those.
void warn_of_look_alikes(const Policy& policy, FileReport& report);

}  // namespace idngate::review
