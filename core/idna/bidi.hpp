#pragma once

#include "core/base/reason.hpp"

namespace idngate::idna {

/// RFC 5893 section 2, for a label of a name that has a right-to-left character.
void check_bidi_2008(std::u32string_view label, Reasons& reasons);

/// RFC 3454 section 6, for a label that has a right-to-left letter.
void check_bidi_2003(std::u32string_view label, Reasons& reasons);

}  // namespace idngate::idna
