#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace idngate {

constexpr char32_t max_code_point = 0x10FFFF;
constexpr char32_t replacement_character = 0xFFFD;

constexpr bool is_scalar_value(char32_t c) { return c <= max_code_point && (c < 0xD800 || c > 0xDFFF); }

bool is_utf8(std::string_view text);

/// Ill-formed bytes become U+FFFD.
std::u32string from_utf8(std::string_view text);
std::u32string from_utf16(std::u16string_view text);
std::string to_utf8(std::u32string_view text);

/// Writes at most four bytes for each code point, and returns their end.
char* write_utf8(char* out, std::u32string_view text);

/// Text that is safe on a terminal: ill-formed bytes and control characters become U+FFFD.
std::string printable(std::string_view text);

/// "00FC"
std::string hex(char32_t code_point);

/// "U+00FC", or "U+0430 U+0304" for a sequence.
std::string notation(char32_t code_point);
std::string notation(std::u32string_view text);

/// "U+00FC LATIN SMALL LETTER U WITH DIAERESIS". The view lasts until this thread's next call.
std::string_view describe(char32_t code_point);

/// Empty for a code point that has no name.
std::string character_name(char32_t code_point);
std::string_view script_name(char32_t code_point);

/// The version of ICU's Unicode data, such as "15.0".
std::string unicode_version();
bool is_newer_than_our_unicode(const std::string& version);

struct UnicodeVersion {
  std::uint8_t major = 0;
  std::uint8_t minor = 0;
};

/// "12.0", "12" or "12.0.0". An update such as 3.0.1 adds no characters.
std::optional<UnicodeVersion> parse_unicode_version(std::string_view text);
std::string to_string(UnicodeVersion version);

/// Whether a character came after a version. One that ICU does not know did.
bool is_later_than(UnicodeVersion version, char32_t code_point);

}  // namespace idngate
