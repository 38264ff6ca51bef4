#include "core/idna/properties.hpp"

#include <unicode/uchar.h>
#include <unicode/unorm2.h>
#include <unicode/uscript.h>

#include <optional>

#include "core/base/text.hpp"
#include "core/idna/normalize.hpp"

namespace idngate::idna {
namespace {

// RFC 5892 section 2.6
std::optional<DerivedProperty> exception_for(char32_t c) {
  constexpr std::u32string_view pvalid = U"\u00DF\u03C2\u06FD\u06FE\u0F0B\u3007";
  constexpr std::u32string_view contexto = U"\u00B7\u0375\u05F3\u05F4\u30FB";
  constexpr std::u32string_view disallowed = U"\u0640\u07FA\u302E\u302F\u3031\u3032\u3033\u3034\u3035\u303B";
  const bool is_arabic_digit = (c >= 0x0660 && c <= 0x0669) || (c >= 0x06F0 && c <= 0x06F9);
  if (contains(pvalid, c)) return DerivedProperty::pvalid;
  if (contains(contexto, c) || is_arabic_digit) return DerivedProperty::contexto;
  if (contains(disallowed, c)) return DerivedProperty::disallowed;
  return std::nullopt;
}

// RFC 5892 section 2.2
bool is_unstable(char32_t code_point) {
  const std::u32string_view text(&code_point, 1);
  return nfkc(case_fold(nfkc(text))) != text;
}

// RFC 5892 sections 2.3, 2.4 and 2.9
bool is_ignorable_or_old_jamo(UChar32 c) {
  const UBlockCode block = ublock_getCode(c);
  const int syllable_type = u_getIntPropertyValue(c, UCHAR_HANGUL_SYLLABLE_TYPE);
  return u_hasBinaryProperty(c, UCHAR_DEFAULT_IGNORABLE_CODE_POINT) ||
         u_hasBinaryProperty(c, UCHAR_WHITE_SPACE) || u_hasBinaryProperty(c, UCHAR_NONCHARACTER_CODE_POINT) ||
         block == UBLOCK_COMBINING_MARKS_FOR_SYMBOLS || block == UBLOCK_MUSICAL_SYMBOLS ||
         block == UBLOCK_ANCIENT_GREEK_MUSICAL_NOTATION || syllable_type == U_HST_LEADING_JAMO ||
         syllable_type == U_HST_VOWEL_JAMO || syllable_type == U_HST_TRAILING_JAMO;
}

/// RFC 3454 fixes directions as Unicode 3.2 had them, and ICU knows only today's. These have changed.
bool was_left_to_right(char32_t c, UCharDirection today) {
  constexpr std::u32string_view only_then = U"\u1885\u1886";
  constexpr std::u32string_view only_now = U"\u0CBF\u0CC6\u1734\u2132\u302E\u302F";
  const bool is_braille = c >= 0x2800 && c <= 0x28FF;
  const bool is_khmer_inherent_vowel = c == 0x17B4 || c == 0x17B5;
  if (contains(only_then, c) || is_khmer_inherent_vowel) return true;
  return today == U_LEFT_TO_RIGHT && !contains(only_now, c) && !is_braille;
}

}  // namespace

DerivedProperty derive_property(char32_t code_point) {
  constexpr std::uint32_t letters_and_digits =
      U_GC_LL_MASK | U_GC_LU_MASK | U_GC_LO_MASK | U_GC_ND_MASK | U_GC_LM_MASK | U_GC_MN_MASK | U_GC_MC_MASK;
  const auto c = static_cast<UChar32>(code_point);
  if (const auto exception = exception_for(code_point)) return *exception;
  if (u_charType(c) == U_UNASSIGNED && !u_hasBinaryProperty(c, UCHAR_NONCHARACTER_CODE_POINT)) {
    return DerivedProperty::unassigned;
  }
  if (is_ldh(code_point)) return DerivedProperty::pvalid;
  if (u_hasBinaryProperty(c, UCHAR_JOIN_CONTROL)) return DerivedProperty::contextj;
  if (is_unstable(code_point) || is_ignorable_or_old_jamo(c)) return DerivedProperty::disallowed;
  return (U_GET_GC_MASK(c) & letters_and_digits) != 0 ? DerivedProperty::pvalid : DerivedProperty::disallowed;
}

std::array<std::atomic<std::uint32_t>, max_code_point + 1> Traits::remembered{};

std::uint32_t Traits::work_out(char32_t code_point) {
  const auto c = static_cast<UChar32>(code_point);
  const DerivedProperty derived = derive_property(code_point);
  const std::optional<std::u32string> prepared = nameprep(code_point);
  const UCharDirection direction = u_charDirection(c);
  const bool is_rtl_letter = direction == U_RIGHT_TO_LEFT || direction == U_RIGHT_TO_LEFT_ARABIC;
  // RFC 3490: the STD3 rules, and section 3.1, by which an ideographic full stop ends a label.
  const bool is_outside_host_names = code_point < 0x80 ? !is_ldh(code_point) : code_point == U'\u3002';

  std::uint32_t bits = known | u_getCombiningClass(c);
  bits |= static_cast<std::uint32_t>(u_getIntPropertyValue(c, UCHAR_SCRIPT) & 0xFF) << 8;
  const auto set = [&bits](Flag flag, bool holds) { bits |= holds ? flag : 0U; };
  set(refused_2008, derived == DerivedProperty::disallowed || derived == DerivedProperty::unassigned);
  set(needs_context, derived == DerivedProperty::contextj || derived == DerivedProperty::contexto);
  set(refused_2003, !prepared || is_outside_host_names);
  set(changed_by_nameprep, prepared && *prepared != std::u32string_view(&code_point, 1));
  set(mark, (U_GET_GC_MASK(c) & U_GC_M_MASK) != 0);
  set(digit, u_charType(c) == U_DECIMAL_DIGIT_NUMBER);
  set(may_compose, u_getIntPropertyValue(c, UCHAR_NFC_QUICK_CHECK) != UNORM_YES);
  set(decomposes, u_getIntPropertyValue(c, UCHAR_NFD_QUICK_CHECK) != UNORM_YES);
  set(reorders, u_getCombiningClass(c) != 0);
  set(right_to_left, is_rtl_letter || direction == U_ARABIC_NUMBER);
  set(left_to_right, direction == U_LEFT_TO_RIGHT);
  set(rtl_2003, is_rtl_letter);
  set(ltr_2003, was_left_to_right(code_point, direction));
  set(non_ascii, code_point >= 0x80);
  remembered[code_point].store(bits, std::memory_order_relaxed);
  return bits;
}

}  // namespace idngate::idna
