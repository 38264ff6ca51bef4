#include "service/base/json.hpp"

#include <array>

#include "core/base/unicode.hpp"

namespace idngate::json {
namespace {

constexpr auto needs_care = [] {
  std::array<bool, 256> bytes{};
  for (std::size_t c = 0; c < bytes.size(); ++c) bytes[c] = c < ' ' || c > '~' || c == '"' || c == '\\';
  return bytes;
}();

void append_escaped(std::string& out, std::string_view utf8) {
  for (const char c : utf8) {
    if (static_cast<unsigned char>(c) < ' ' || c == '\x7F') {
      append(out, "\\u", hex(static_cast<char32_t>(c)));
    } else {
      if (c == '"' || c == '\\') out += '\\';
      out += c;
    }
  }
}

}  // namespace

void append_string(std::string& out, std::string_view text) {
  bool is_plain = true;
  for (const unsigned char c : text) is_plain &= !needs_care[c];
  out += '"';
  if (is_plain) {
    out += text;
  } else if (is_utf8(text)) {
    append_escaped(out, text);
  } else {
    append_escaped(out, to_utf8(from_utf8(text)));
  }
  out += '"';
}

}  // namespace idngate::json
