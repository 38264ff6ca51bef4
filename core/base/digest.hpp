#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace idngate {

/// SHA-256, as 64 hexadecimal digits.
std::string digest_of(std::string_view bytes);

/// The same for bytes that come in pieces. An empty piece is the end.
std::string digest_of_pieces(const std::function<std::string_view()>& next_piece);

/// The first 12 digits: short enough for people to compare.
std::string short_digest_of(std::string_view bytes);

}  // namespace idngate
