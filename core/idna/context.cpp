#include "core/idna/context.hpp"

#include <unicode/uchar.h>
#include <unicode/uscript.h>

#include <algorithm>

#include "core/idna/properties.hpp"

namespace idngate::idna {
namespace {

constexpr std::uint8_t virama = 9;

/// Whether the first code point that is not transparent joins on both sides, or on `side`.
template <class Iterator>
bool joins(Iterator next, Iterator end, UJoiningType side) {
  for (; next != end; ++next) {
    const int type = u_getIntPropertyValue(static_cast<UChar32>(*next), UCHAR_JOINING_TYPE);
    if (type != U_JT_TRANSPARENT) return type == U_JT_DUAL_JOINING || type == side;
  }
  return false;
}

bool is_japanese(char32_t c) {
  const int script = Traits::of(c).script();
  return script == USCRIPT_HIRAGANA || script == USCRIPT_KATAKANA || script == USCRIPT_HAN;
}

bool has_digit(std::u32string_view label, char32_t zero) {
  return std::ranges::any_of(label, [zero](char32_t c) { return c >= zero && c <= zero + 9; });
}

std::string_view unless(bool holds, std::string_view demand) { return holds ? "" : demand; }

}  // namespace

std::string_view unmet_context(std::u32string_view label, std::size_t index) {
  const std::u32string_view head = label.substr(0, index);
  const std::u32string_view tail = label.substr(index + 1);
  const Traits before = head.empty() ? Traits() : Traits::of(head.back());
  const Traits after = tail.empty() ? Traits() : Traits::of(tail.front());
  switch (label[index]) {
    case 0x200C:
      return unless(
          before.combining_class() == virama || (joins(head.rbegin(), head.rend(), U_JT_LEFT_JOINING) &&
                                                 joins(tail.begin(), tail.end(), U_JT_RIGHT_JOINING)),
          "must follow a virama or stand between joining letters (RFC 5892 A.1)");
    case 0x200D:
      return unless(before.combining_class() == virama, "must follow a virama (RFC 5892 A.2)");
    case 0x00B7:
      return unless(head.ends_with(U'l') && tail.starts_with(U'l'),
                    "must stand between two letters l (RFC 5892 A.3)");
    case 0x0375:
      return unless(after.script() == USCRIPT_GREEK, "must be followed by a Greek character (RFC 5892 A.4)");
    case 0x05F3:
    case 0x05F4:
      return unless(before.script() == USCRIPT_HEBREW, "must follow a Hebrew character (RFC 5892 A.5, A.6)");
    case 0x30FB:
      return unless(std::ranges::any_of(label, is_japanese),
                    "needs a Hiragana, Katakana or Han character in the label (RFC 5892 A.7)");
    default:
      return unless(has_digit(label, 0x0660) != has_digit(label, 0x06F0),
                    "must not be mixed with the other set of Arabic-Indic digits (RFC 5892 A.8, A.9)");
  }
}

}  // namespace idngate::idna
