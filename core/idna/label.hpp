#pragma once

#include "core/base/inline_string.hpp"

namespace idngate {

constexpr std::size_t max_label_length = 63;  // RFC 1035 section 2.3.4
constexpr std::size_t max_name_length = 253;  // 255 octets on the wire

/// A label as code points. None that fits the DNS has more of them than it has bytes.
using Label = InlineString<char32_t, max_label_length>;

/// A label as the DNS holds it: plain, or "xn--" and Punycode.
using AceLabel = InlineString<char, max_label_length>;

constexpr std::string_view ace_prefix = "xn--";

enum class IdnaVersion { idna2003, idna2008 };

}  // namespace idngate
