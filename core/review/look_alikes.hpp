#pragma once

#include "core/base/diagnostics.hpp"
#include "core/policy/policy.hpp"

namespace idngate::review {

/// Warns if the zone sells two scripts that have look-alike letters, and no mapping joins any of those.
void warn_of_look_alikes(const Policy& policy, FileReport& report);

/// The pairs of `variants.confusables` as an LGR, which no later ICU changes. It gives the same fingerprint.
std::string look_alike_table();

}  // namespace idngate::review
