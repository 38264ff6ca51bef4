#pragma once

#include <string>
#include <string_view>

namespace idngate {

/// SHA-256, as 64 hexadecimal digits.
std::string digest_of(std::string_view bytes);

/// The first 12 digits: short enough for people to compare.
std::string short_digest_of(std::string_view bytes);

}  // namespace idngate
