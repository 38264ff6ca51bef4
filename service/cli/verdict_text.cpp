#include "service/cli/verdict_text.hpp"

#include <unicode/uchar.h>

#include "core/base/unicode.hpp"
#include "core/idna/properties.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::cli {
namespace {

std::size_t columns_of(std::u32string_view text) {
  std::size_t columns = 0;
  for (const char32_t code_point : text) {
    const auto c = static_cast<UChar32>(code_point);
    const int width = u_getIntPropertyValue(c, UCHAR_EAST_ASIAN_WIDTH);
    if ((U_GET_GC_MASK(c) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) == 0)
      columns += width == U_EA_WIDE || width == U_EA_FULLWIDTH ? 2 : 1;
  }
  return columns;
}

/// The label, and a caret on the line below.
std::string pointer_to(std::u32string_view label, std::size_t index) {
  const auto shown = [](std::u32string_view text) { return printable(to_utf8(text)); };
  // Terminals differ in how they order right-to-left text, so a caret could point at the wrong letter.
  if (idna::Traits::of(label).has(idna::Traits::right_to_left)) {
    return concat("    ", shown(label.substr(0, index)), '[', shown(label.substr(index, 1)), ']',
                  shown(label.substr(index + 1)), '\n');
  }
  // A mark takes no column, and sits on the letter before it.
  const std::size_t through = columns_of(label.substr(0, index + 1));
  const std::size_t start =
      std::min(columns_of(label.substr(0, index)), std::max<std::size_t>(through, 1) - 1);
  return concat("    ", shown(label), "\n    ", std::string(start, ' '), "^\n");
}

}  // namespace

std::string in_both_spellings(std::string_view ace_name) {
  const std::string_view label = ace_name.substr(0, ace_name.find('.'));
  const std::optional<Label> decoded = idna::from_ace(label);
  if (!decoded || is_ascii(decoded->view())) return std::string(ace_name);
  return concat(printable(to_utf8(*decoded)), ace_name.substr(label.size()), " (", ace_name, ')');
}

std::string describe_verdict(std::string_view input, const Verdict& verdict) {
  std::string out = verdict.name.empty() ? printable(input) : in_both_spellings(verdict.name);
  append(out, verdict.allowed() ? ": allowed" : concat(": refused with EPP ", verdict.epp_code()),
         verdict.table != nullptr ? ", table " : "", verdict.tag(), '\n');
  const std::u32string label = verdict.u_label.empty()
                                   ? from_utf8(lower_case(trim(input.substr(0, input.find('.')))))
                                   : std::u32string(verdict.u_label);
  for (const Reason& reason : verdict.reasons) {
    append(out, "  ", kind_of(reason.code).name, ": ", printable(reason.message), '\n');
    const std::size_t index = reason.position - 1;
    if (index < label.size() && label[index] == reason.code_point) out += pointer_to(label, index);
  }
  for (const Flag& flag : verdict.flags)
    append(out, "  flagged by the list ", flag.list, ", for ", flag.label, '\n');
  for (const lists::Claim& claim : verdict.claims)
    append(out, "  trademark ", claim.label, ", with the lookup key ", claim.lookup_key, '\n');
  if (!verdict.suggestion.empty()) append(out, "  try ", verdict.suggestion, '\n');
  return out;
}

}  // namespace idngate::cli
