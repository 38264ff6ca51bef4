#pragma once

#include "core/base/diagnostics.hpp"
#include "core/policy/policy.hpp"

namespace idngate {

/// Reads labels, in either spelling, from a file of any format. One that is no valid label gets a warning.
void read_reserved_list(std::string_view bytes, const Settings& zone, collision::LabelIndex& labels,
                        FileReport& report);

}  // namespace idngate
