#pragma once

#include "core/policy/dialects.hpp"
#include "service/epp/command.hpp"

namespace idngate::epp {

/// Reads a domain:check, domain:create or domain:update (RFC 5731). Anything else gives a command with a
/// fault.
Command read_frame(std::string_view bytes, const Dialects& own_dialects);

}  // namespace idngate::epp
