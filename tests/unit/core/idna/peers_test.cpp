// Compares the protocol stage with Debian's libidn2 and libidn.
//
// Known differences:
// - libidn2 2.3.3 has the tables of Unicode 12.0, so it calls newer code points unassigned.
// - It misses two cases of RFC 5893: a right-to-left label that mixes European and Arabic digits (rule 4),
//   and one that ends in a neutral character with marks after it (rule 3).
// - libidn's functions for one label take U+3002, which RFC 3490 section 3.1 makes a label separator.
// - libidn composes across a combining mark, as Unicode did before its Corrigendum 5. Its pr29_4 finds such
// text.

#define IDN2_SKIP_LIBIDN_COMPAT  // Or libidn2 takes over the names of libidn.
#include <idn2.h>
#include <idna.h>
#include <pr29.h>
#include <unicode/uchar.h>

#include "core/idna/mapping.hpp"
#include "core/idna/properties.hpp"
#include "core/idna/protocol.hpp"
#include "core/idna/punycode.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

constexpr std::u32string_view tricky =
    U"al1-üÜßςα͵·\u0301\u0316\u00ADאב׳\u05B7بتا١۱\u064Eʹक्\u093Cन\u200C\u200Dア・中가\u1100\u1161☃ﬁ\uFB1D";

int libidn2_status(std::u32string_view label) {
  std::uint8_t* encoded = nullptr;
  const int status =
      idn2_register_u8(reinterpret_cast<const std::uint8_t*>(to_utf8(label).c_str()), nullptr, &encoded, 0);
  idn2_free(encoded);
  return status;
}

/// Empty if ToASCII fails.
std::string libidn_to_ascii(std::u32string_view label) {
  const std::vector<std::uint32_t> code_points(label.begin(), label.end());
  std::array<char, 64> encoded{};
  return idna_to_ascii_4i(code_points.data(), code_points.size(), encoded.data(),
                          IDNA_USE_STD3_ASCII_RULES) == IDNA_SUCCESS
             ? encoded.data()
             : "";
}

bool libidn_takes(std::u32string_view label) {
  return libidn_to_ascii(label) == idna::to_ace(label).value().view();
}

bool is_newer_than_unicode_12(char32_t code_point) {
  std::array<std::uint8_t, U_MAX_VERSION_LENGTH> age{};
  u_charAge(static_cast<UChar32>(code_point), age.data());
  return age[0] > 12 || (age[0] == 12 && age[1] > 0);
}

}  // namespace

TEST_CASE("the derived property of every code point agrees with libidn2") {
  int assigned = 0;
  int valid = 0;
  for (char32_t c = 0x80; c <= max_code_point; ++c) {
    if (!is_scalar_value(c) || is_newer_than_unicode_12(c)) continue;
    // The digit keeps a mark from leading. libidn2 looks at direction last.
    const int status = libidn2_status(std::u32string{U'0', c});
    const idna::DerivedProperty ours = idna::derive_property(c);
    const bool is_refused =
        ours == idna::DerivedProperty::disallowed || ours == idna::DerivedProperty::unassigned;
    const bool agrees = status == IDN2_UNASSIGNED ? ours == idna::DerivedProperty::unassigned
                        : status == IDN2_DISALLOWED || status == IDN2_NOT_NFC
                            ? ours == idna::DerivedProperty::disallowed
                        : status == IDN2_CONTEXTJ ? ours == idna::DerivedProperty::contextj
                        : status == IDN2_CONTEXTO ? ours == idna::DerivedProperty::contexto
                                                  : !is_refused;
    if (!agrees) FAIL_CHECK(notation(c), " has the status ", status);
    assigned += u_charType(static_cast<UChar32>(c)) != U_UNASSIGNED ? 1 : 0;
    valid += is_refused ? 0 : 1;
  }
  CHECK(assigned == 275'333);  // All that Unicode 12.0 has beyond ASCII, with those for private use.
  CHECK(valid > 120'000);
}

TEST_CASE("every code point of planes 0 to 2 and 14 agrees with libidn, in both directions of text") {
  int valid = 0;
  for (char32_t c = 0x80; c < 0xE1000; c = c == 0x2FFFF ? 0xE0000 : c + 1) {
    if (!is_scalar_value(c) || c == U'\u3002') continue;
    for (const std::u32string& label : {std::u32string{U'q', c}, std::u32string{U'א', c, U'א'}}) {
      const bool is_valid = idna::to_valid_ace(IdnaVersion::idna2003, label).has_value();
      if (is_valid != libidn_takes(label)) FAIL_CHECK(notation(label));
      valid += is_valid ? 1 : 0;
    }
  }
  CHECK(valid > 90'000);
}

TEST_CASE("random labels agree with libidn2 and libidn") {
  Dice dice(3);
  std::map<std::string, int> seen;
  for (int i = 0; i < 100'000; ++i) {
    // Neighbours in the list mostly share a script, which makes enough labels valid.
    const std::u32string label =
        dice.text(tricky.substr(dice.below(tricky.size() - 6), i % 2 == 0 ? 7 : 99), 1, 5);
    if (is_ascii(label)) continue;
    INFO(notation(label));
    Reasons reasons;
    idna::check_decoded_label(IdnaVersion::idna2008, label, reasons);
    const bool is_missed_by_libidn2 =
        !reasons.empty() && std::ranges::all_of(reasons, [](const Reason& reason) {
          return has(reason.message, "RFC 5893 rule 4") || has(reason.message, "RFC 5893 rule 3");
        });
    if (!is_missed_by_libidn2) REQUIRE(reasons.empty() == (libidn2_status(label) == IDN2_OK));
    ++seen[reasons.empty() ? "valid in 2008" : "invalid in 2008"];

    const std::u32string mapped = idna::map_label(IdnaVersion::idna2003, label);
    if (pr29_4(std::vector<std::uint32_t>(mapped.begin(), mapped.end()).data(), mapped.size()) !=
        PR29_SUCCESS)
      continue;
    const bool is_valid = idna::to_valid_ace(IdnaVersion::idna2003, label).has_value();
    REQUIRE(is_valid == libidn_takes(label));
    ++seen[is_valid ? "valid in 2003" : "invalid in 2003"];

    const std::string converted = libidn_to_ascii(label);
    const bool has_plain_hyphens =
        !converted.starts_with("xn--") && converted.size() > 3 && converted.substr(2, 2) == "--";
    if (!has_plain_hyphens)
      REQUIRE(idna::to_valid_ace_name(IdnaVersion::idna2003, label).value_or("") == converted);
  }
  CHECK(seen.size() == 4);
  for (const auto& [kind, count] : seen) CHECK(count > 5000);
}

}  // namespace idngate::test
