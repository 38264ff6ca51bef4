#pragma once

#include "core/base/xml.hpp"
#include "core/policy/dialects.hpp"
#include "service/epp/command.hpp"

namespace idngate::epp {

const Dialects& shipped_dialects();

/// Adds what an <extension> says to the command. `own` dialects come before the shipped ones. Throws
/// FrameError, also for anything that may be about IDNs and that no dialect describes.
void read_extension(const xml::Element& extension, const Dialects& own, Command& command);

/// XML Schema's `token`: white space is dropped at the ends and collapsed inside. Throws FrameError.
std::string token_in(const xml::Element& element);

}  // namespace idngate::epp
