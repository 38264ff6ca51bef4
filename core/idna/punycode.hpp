#pragma once

#include <optional>
#include <string_view>

#include "core/idna/label.hpp"

namespace idngate::idna {

enum class PunycodeStatus { ok, bad_digit, cut_short, overflow, surrogate };

/// RFC 3492 section 6.2, on lower-case input of at most 63 bytes without the prefix.
///
/// Input that decodes is the only encoding of its result (section 1.1, "uniqueness"), because the decoder
/// refuses each other spelling. So the round trip holds without encoding again; the tests do encode again.
[[nodiscard]] PunycodeStatus decode_punycode(std::string_view input, Label& output);

/// ASCII as it is, and anything else as "xn--" and Punycode. Nothing if that is longer than a label.
std::optional<AceLabel> to_ace(std::u32string_view label);

/// The inverse of to_ace, which checks nothing else. Nothing if the label does not decode.
std::optional<Label> from_ace(std::string_view label);

/// A name or a label for people. A label that does not decode stays as it is.
std::string in_unicode(std::string_view ace_name);

}  // namespace idngate::idna
