#include "core/base/unicode.hpp"

#include <unicode/uchar.h>
#include <unicode/uscript.h>
#include <unicode/utf16.h>
#include <unicode/utf8.h>

#include <array>
#include <bit>

#include "core/base/text.hpp"

namespace idngate {
namespace {

/// Negative for an ill-formed sequence.
UChar32 next_code_point(std::string_view text, std::size_t& offset) {
  UChar32 code_point = 0;
  U8_NEXT(reinterpret_cast<const std::uint8_t*>(text.data()), offset, text.size(), code_point);
  return code_point;
}

}  // namespace

bool is_utf8(std::string_view text) {
  for (std::size_t offset = 0; offset < text.size();) {
    if (next_code_point(text, offset) < 0) return false;
  }
  return true;
}

std::u32string from_utf8(std::string_view text) {
  std::u32string out;
  out.reserve(text.size());
  for (std::size_t offset = 0; offset < text.size();) {
    const UChar32 code_point = next_code_point(text, offset);
    out += code_point < 0 ? replacement_character : static_cast<char32_t>(code_point);
  }
  return out;
}

std::u32string from_utf16(std::u16string_view text) {
  std::u32string out;
  out.reserve(text.size());
  for (std::size_t offset = 0; offset < text.size();) {
    UChar32 code_point = 0;
    U16_NEXT_OR_FFFD(text, offset, text.size(), code_point);
    out += static_cast<char32_t>(code_point);
  }
  return out;
}

char* write_utf8(char* out, std::u32string_view text) {
  std::size_t length = 0;
  for (const char32_t code_point : text)
    U8_APPEND_UNSAFE(reinterpret_cast<std::uint8_t*>(out), length, code_point);
  return out + length;
}

std::string to_utf8(std::u32string_view text) {
  std::string out(text.size() * U8_MAX_LENGTH, '\0');
  out.resize(static_cast<std::size_t>(write_utf8(out.data(), text) - out.data()));
  return out;
}

std::string printable(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; })) return std::string(text);
  std::u32string code_points = from_utf8(text);
  const auto is_control = [](char32_t c) {
    const auto code_point = static_cast<UChar32>(c);
    return u_charType(code_point) == U_CONTROL_CHAR || u_hasBinaryProperty(code_point, UCHAR_BIDI_CONTROL);
  };
  std::ranges::replace_if(code_points, is_control, replacement_character);
  return to_utf8(code_points);
}

std::string hex(char32_t code_point) { return notation(code_point).substr(2); }

std::string notation(char32_t code_point) {
  const int digits = std::max(4, (static_cast<int>(std::bit_width<std::uint32_t>(code_point)) + 3) / 4);
  std::array<char, 10> text = {'U', '+'};
  for (int i = 0; i < digits; ++i) text[digits + 1 - i] = "0123456789ABCDEF"[(code_point >> (4 * i)) & 15];
  return {text.begin(), text.begin() + 2 + digits};
}

std::string notation(std::u32string_view text) {
  std::string out;
  for (const char32_t code_point : text) append(out, out.empty() ? "" : " ", notation(code_point));
  return out;
}

std::string character_name(char32_t code_point) {
  std::array<char, 128> name;
  UErrorCode status = U_ZERO_ERROR;
  const int length =
      u_charName(static_cast<UChar32>(code_point), U_UNICODE_CHAR_NAME, name.data(), name.size(), &status);
  return U_SUCCESS(status) ? std::string(name.data(), static_cast<std::size_t>(length)) : std::string();
}

std::string_view describe(char32_t code_point) {
  // ICU unpacks a name in more time than a whole check takes.
  constexpr std::size_t slots = 8192;
  thread_local std::vector<std::pair<char32_t, std::string>> recent(slots);
  auto& [described, description] = recent[code_point % slots];
  if (described != code_point || description.empty()) {
    described = code_point;
    description = trim(concat(notation(code_point), ' ', character_name(code_point)));
  }
  return description;
}

std::string_view script_name(char32_t code_point) {
  UErrorCode status = U_ZERO_ERROR;
  const char* name = uscript_getName(uscript_getScript(static_cast<UChar32>(code_point), &status));
  return name != nullptr ? name : "Unknown";
}

std::string unicode_version() {
  std::array<std::uint8_t, U_MAX_VERSION_LENGTH> ours{};
  u_getUnicodeVersion(ours.data());
  return concat(ours[0], '.', ours[1]);
}

std::optional<UnicodeVersion> parse_unicode_version(std::string_view text) {
  std::vector<std::uint8_t> numbers;
  for (const std::string_view part : split(text, '.')) {
    const auto number = parse_number<std::uint8_t>(part);
    if (!number || numbers.size() == 3) return std::nullopt;
    numbers.push_back(*number);
  }
  numbers.resize(3);
  return numbers[0] != 0 ? std::optional(UnicodeVersion{numbers[0], numbers[1]}) : std::nullopt;
}

std::string to_string(UnicodeVersion version) { return concat(version.major, '.', version.minor); }

bool is_later_than(UnicodeVersion version, char32_t code_point) {
  if (code_point < 0x80) return false;
  std::array<std::uint8_t, U_MAX_VERSION_LENGTH> age{};
  u_charAge(static_cast<UChar32>(code_point), age.data());
  return age[0] == 0 || std::pair(age[0], age[1]) > std::pair(version.major, version.minor);
}

bool is_newer_than_our_unicode(const std::string& version) {
  std::array<std::uint8_t, U_MAX_VERSION_LENGTH> ours{};
  std::array<std::uint8_t, U_MAX_VERSION_LENGTH> theirs{};
  u_getUnicodeVersion(ours.data());
  u_versionFromString(theirs.data(), version.c_str());
  return theirs > ours;
}

}  // namespace idngate
