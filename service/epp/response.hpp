#pragma once

#include "service/epp/flows.hpp"

namespace idngate::epp {

std::string_view text_of_result(int code);

/// Appends the response frame (RFC 5730 section 2.6).
void append_response(std::string& out, const Command& command, const Outcome& outcome);

}  // namespace idngate::epp
