#pragma once

#include "service/guard/plan.hpp"

namespace idngate::guard {

/// Appends the answer of /v1/command, which only idngate_apply reads. Scripts of earlier releases stay in
/// use, so a field may be added, and none may go or change its meaning.
void append_answer(std::string& out, const Round& round, const Plan& plan, const PolicySet& policies);

}  // namespace idngate::guard
