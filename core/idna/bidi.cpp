#include "core/idna/bidi.hpp"

#include <unicode/uchar.h>

#include "core/idna/properties.hpp"

namespace idngate::idna {
namespace {

// Sets of bidi classes, named as in RFC 5893.
constexpr std::uint32_t l = U_MASK(U_LEFT_TO_RIGHT);
constexpr std::uint32_t r_or_al = U_MASK(U_RIGHT_TO_LEFT) | U_MASK(U_RIGHT_TO_LEFT_ARABIC);
constexpr std::uint32_t an = U_MASK(U_ARABIC_NUMBER);
constexpr std::uint32_t en = U_MASK(U_EUROPEAN_NUMBER);
constexpr std::uint32_t nsm = U_MASK(U_DIR_NON_SPACING_MARK);
constexpr std::uint32_t in_either_direction =
    en | nsm | U_MASK(U_EUROPEAN_NUMBER_SEPARATOR) | U_MASK(U_COMMON_NUMBER_SEPARATOR) |
    U_MASK(U_EUROPEAN_NUMBER_TERMINATOR) | U_MASK(U_OTHER_NEUTRAL) | U_MASK(U_BOUNDARY_NEUTRAL);

std::uint32_t class_of(char32_t c) { return U_MASK(u_charDirection(static_cast<UChar32>(c))); }

}  // namespace

void check_bidi_2008(std::u32string_view label, Reasons& reasons) {
  const auto refuse = [&](std::size_t index, std::string_view complaint) {
    reasons.push_back(reason_at(ReasonCode::bidi_rule, label, index, complaint));
  };
  const std::uint32_t first = class_of(label.front());
  if ((first & (l | r_or_al)) == 0) {
    return refuse(0, "cannot begin a label in a name that has right-to-left characters (RFC 5893 rule 1)");
  }

  // The first character sets the direction, and with it which classes may follow and which may come last.
  const std::size_t reasons_before = reasons.size();
  const bool is_rtl = first != l;
  const std::uint32_t permitted = in_either_direction | (is_rtl ? r_or_al | an : l);
  std::uint32_t numbers = 0;
  std::size_t last = 0;
  for (std::size_t i = 1; i < label.size(); ++i) {
    const std::uint32_t current = class_of(label[i]);
    if ((current & permitted) == 0) {
      refuse(i, is_rtl ? "cannot stand in a right-to-left label (RFC 5893 rule 2)"
                       : "cannot stand in a left-to-right label (RFC 5893 rule 5)");
      continue;
    }
    if ((current & (an | en)) != 0 && (numbers ^ current) == (an | en)) {
      refuse(i, "mixes European and Arabic digits in a right-to-left label (RFC 5893 rule 4)");
    }
    numbers |= current & (an | en);
    if (current != nsm) last = i;
  }
  // Marks at the end do not count, so `last` is the last character that is no mark.
  if ((class_of(label[last]) & (is_rtl ? r_or_al | an | en : l | en)) == 0 &&
      (is_rtl || reasons.size() == reasons_before)) {
    refuse(last, is_rtl ? "cannot end a right-to-left label (RFC 5893 rule 3)"
                        : "cannot end a left-to-right label (RFC 5893 rule 6)");
  }
}

void check_bidi_2003(std::u32string_view label, Reasons& reasons) {
  for (std::size_t i = 0; i < label.size(); ++i) {
    const Traits traits = Traits::of(label[i]);
    if (traits.has(Traits::ltr_2003)) {
      reasons.push_back(reason_at(ReasonCode::bidi_rule, label, i,
                                  "cannot stand beside right-to-left letters (RFC 3454 section 6)"));
    } else if ((i == 0 || i + 1 == label.size()) && !traits.has(Traits::rtl_2003)) {
      reasons.push_back(reason_at(ReasonCode::bidi_rule, label, i,
                                  "cannot begin or end a right-to-left label (RFC 3454 section 6)"));
    }
  }
}

}  // namespace idngate::idna
