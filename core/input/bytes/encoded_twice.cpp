// "ü" is the bytes C3 BC, which windows-1252 shows as "Ã¼". So a text may have been encoded twice if its
// bytes in a code page are UTF-8. But that can be chance: Czech "ÚŽAS" has DA 8E, which is an Arabic letter,
// and Polish "księżą" has a Korean one. So it also takes letters that no language uses in that way, or
// several signs.

#include "core/input/bytes/encoded_twice.hpp"

#include <unicode/uchar.h>

#include <array>

#include "core/base/encoding.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::input {
namespace {

constexpr char32_t upper_half = 0x80;

class CodePage {
 public:
  CodePage(const std::string& name, std::u32string_view telling_letters, std::ptrdiff_t least_telling)
      : telling_letters_(telling_letters), least_telling_(least_telling) {
    std::string bytes;
    for (char32_t byte = upper_half; byte < 2 * upper_half; ++byte) bytes += static_cast<char>(byte);
    std::string text;
    Transcoder(name).convert(bytes, text);
    characters_ = from_utf8(text);
  }

  std::optional<std::string> undo(std::u32string_view text) const {
    std::string bytes;
    std::size_t beyond_ascii = 0;
    for (const char32_t c : text) {
      // ISO 8859-1 has controls where windows-1252 has signs.
      const bool is_own_byte = c < upper_half + 0x20;
      const std::size_t place = is_own_byte ? 0 : characters_.find(c);
      if (place == std::u32string::npos) return std::nullopt;
      bytes += static_cast<char>(is_own_byte ? c : upper_half + place);
      beyond_ascii += c >= upper_half ? 1 : 0;
    }
    const auto is_sign = [](char32_t c) {
      return c >= upper_half && u_isalpha(static_cast<UChar32>(c)) == 0;
    };
    const bool is_telling = (beyond_ascii > 2 && std::ranges::any_of(text, is_sign)) ||
                            std::ranges::count_if(text, [this](char32_t c) {
                              return contains(telling_letters_, c);
                            }) >= least_telling_;
    return is_telling && is_utf8(bytes) ? std::optional(bytes) : std::nullopt;
  }

 private:
  std::u32string characters_;
  std::u32string_view telling_letters_;
  std::ptrdiff_t least_telling_;
};

}  // namespace

std::optional<std::string> encoded_twice(std::string_view text) {
  static const std::array code_pages = {CodePage("windows-1252", U"ÂÃÄÅÆÈÎÏÐÑ×", 1),
                                        CodePage("windows-1250", U"Ĺ", 1),
                                        CodePage("windows-1251", U"РС", 3)};
  const std::u32string characters = from_utf8(text);
  for (const CodePage& code_page : code_pages) {
    if (std::optional<std::string> meant = code_page.undo(characters)) return meant;
  }
  return std::nullopt;
}

}  // namespace idngate::input
