#pragma once

#include "service/api/fields.hpp"
#include "service/guard/command.hpp"

namespace idngate::api {

/// Reads the body of /v1/command: a registry's command, or what idngate_apply made of an earlier answer. The
/// round points into `body` and `arguments`. Throws http::Problem.
guard::Round read_round(std::string_view body, const PolicySet& policies, Arguments& arguments);

}  // namespace idngate::api
