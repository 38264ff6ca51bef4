#pragma once

#include "core/base/diagnostics.hpp"
#include "core/policy/policy.hpp"

namespace idngate {

/// Reads labels, one a line, in either spelling. A line that is no valid label gets a warning.
void read_reserved_list(std::string_view bytes, const Settings& zone, collision::LabelIndex& labels,
                        FileReport& report);

}  // namespace idngate
