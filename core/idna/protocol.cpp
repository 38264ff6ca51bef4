#include "core/idna/protocol.hpp"

#include "core/base/text.hpp"
#include "core/idna/bidi.hpp"
#include "core/idna/context.hpp"
#include "core/idna/normalize.hpp"
#include "core/idna/properties.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::idna {
namespace {

using enum ReasonCode;

// RFC 5891 section 4.2.3.1, and RFC 3490 section 4.1 step 3
void check_hyphen_edges(std::u32string_view label, Reasons& reasons) {
  if (label.front() == U'-') reasons.push_back(reason_at(hyphen_edge, label, 0, "cannot begin a label"));
  if (label.size() > 1 && label.back() == U'-') {
    reasons.push_back(reason_at(hyphen_edge, label, label.size() - 1, "cannot end a label"));
  }
}

void check_hyphens_3_4(std::u32string_view label, Reasons& reasons) {
  if (label.size() >= 4 && label[2] == U'-' && label[3] == U'-') {
    reasons.push_back(reason_at(hyphen_3_4, label, 2, "cannot be both the third and the fourth character"));
  }
}

/// The quick check of UAX 15 section 9, so that ICU sees only labels that leave a doubt.
bool is_surely_nfc(std::u32string_view label, Traits all) {
  if (all.has(Traits::may_compose)) return false;
  if (!all.has(Traits::reorders)) return true;
  const auto is_out_of_order = [](char32_t first, char32_t second) {
    const std::uint8_t later = Traits::of(second).combining_class();
    return later != 0 && Traits::of(first).combining_class() > later;
  };
  return std::ranges::adjacent_find(label, is_out_of_order) == label.end();
}

void check_nfc(std::u32string_view label, Traits all, Reasons& reasons) {
  if (is_surely_nfc(label, all) || is_nfc(label)) return;
  const std::u32string normal = nfc(label);
  const auto index = static_cast<std::size_t>(std::ranges::mismatch(label, normal).in1 - label.begin());
  reasons.push_back(reason_at(not_canonical, label, std::min(index, label.size() - 1),
                              "begins text that is not in Unicode normalization form C"));
}

// RFC 5891 section 4.2
void check_2008(std::u32string_view label, Traits all, Reasons& reasons) {
  check_hyphens_3_4(label, reasons);
  check_nfc(label, all, reasons);
  if (Traits::of(label.front()).has(Traits::mark)) {
    reasons.push_back(reason_at(leading_mark, label, 0, "is a combining mark and cannot begin a label"));
  }
  for (std::size_t i = 0; all.has(Traits::refused_2008 | Traits::needs_context) && i < label.size(); ++i) {
    const Traits traits = Traits::of(label[i]);
    if (traits.has(Traits::refused_2008)) {
      const bool is_unassigned = derive_property(label[i]) == DerivedProperty::unassigned;
      reasons.push_back(
          reason_at(disallowed_code_point, label, i,
                    is_unassigned ? "is not assigned in Unicode " : "is not allowed by IDNA2008",
                    is_unassigned ? unicode_version() : ""));
    } else if (traits.has(Traits::needs_context)) {
      const std::string_view demand = unmet_context(label, i);
      if (!demand.empty()) reasons.push_back(reason_at(context_rule, label, i, demand));
    }
  }
  if (all.has(Traits::right_to_left)) check_bidi_2008(label, reasons);
}

// RFC 3490 section 4.2: ToASCII must give the label back. It does if Nameprep leaves each code point alone,
// the whole is normalized, and the directions agree.
void check_2003(std::u32string_view label, Traits all, Reasons& reasons) {
  for (std::size_t i = 0; all.has(Traits::refused_2003 | Traits::changed_by_nameprep) && i < label.size();
       ++i) {
    const Traits traits = Traits::of(label[i]);
    if (traits.has(Traits::refused_2003)) {
      reasons.push_back(reason_at(disallowed_code_point, label, i, "is not allowed by IDNA2003"));
    } else if (traits.has(Traits::changed_by_nameprep)) {
      const std::u32string mapped = nameprep(label[i]).value_or(U"");
      reasons.push_back(reason_at(not_canonical, label, i,
                                  "cannot be registered under IDNA2003, which maps it to ",
                                  mapped.empty() ? "nothing" : notation(mapped)));
    }
  }
  if (!all.has(Traits::changed_by_nameprep)) check_nfc(label, all, reasons);
  if (label.starts_with(U"xn--"))
    reasons.push_back({not_canonical, "The decoded label begins with xn-- again"});
  if (all.has(Traits::rtl_2003)) check_bidi_2003(label, reasons);
}

void check_plain(std::u32string_view label, Traits all, Reasons& reasons) {
  for (std::size_t i = 0; all.has(Traits::refused_2008) && i < label.size(); ++i) {
    if (!is_ldh(label[i]))
      reasons.push_back(reason_at(not_ldh, label, i, "is not a letter, digit or hyphen"));
  }
  check_hyphens_3_4(label, reasons);
}

std::string_view explain(PunycodeStatus status) {
  switch (status) {
    case PunycodeStatus::bad_digit:
      return "it has a character where a Punycode digit must be";
    case PunycodeStatus::cut_short:
      return "it ends in the middle of a character";
    case PunycodeStatus::overflow:
      return "it encodes a number beyond Unicode";
    case PunycodeStatus::surrogate:
      return "it encodes a surrogate, which is no character";
    case PunycodeStatus::ok:
      break;
  }
  return "it is empty";
}

}  // namespace

void check_decoded_label(IdnaVersion version, std::u32string_view label, Reasons& reasons) {
  const Traits all = Traits::of(label);
  check_hyphen_edges(label, reasons);
  if (!all.has(Traits::non_ascii)) return check_plain(label, all, reasons);
  return version == IdnaVersion::idna2008 ? check_2008(label, all, reasons) : check_2003(label, all, reasons);
}

void check_ace_label(IdnaVersion version, std::string_view label, Label& decoded, Reasons& reasons) {
  if (!label.starts_with(ace_prefix)) {
    std::ranges::copy(label, decoded.extend(label.size()));
    return check_decoded_label(version, decoded, reasons);
  }
  const PunycodeStatus status = decode_punycode(label.substr(ace_prefix.size()), decoded);
  if (status != PunycodeStatus::ok || decoded.empty()) {
    reasons.push_back({bad_punycode, concat("What follows xn-- is not Punycode: ", explain(status))});
  } else if (label.ends_with('-')) {
    reasons.push_back({not_canonical, "The label decodes to plain ASCII, which is written without xn--"});
  } else {
    return check_decoded_label(version, decoded, reasons);
  }
  decoded.clear();
  if (label.ends_with('-')) reasons.push_back({hyphen_edge, "A hyphen cannot end a label"});
}

std::optional<AceLabel> to_valid_ace(IdnaVersion version, std::u32string_view label) {
  const std::optional<AceLabel> ace = to_ace(label);
  if (!ace || label.empty()) return std::nullopt;
  Reasons reasons;
  check_decoded_label(version, label, reasons);
  return reasons.empty() ? ace : std::nullopt;
}

bool is_never_valid(IdnaVersion version, char32_t code_point) {
  return Traits::of(code_point)
      .has(version == IdnaVersion::idna2008 ? Traits::refused_2008
                                            : Traits::refused_2003 | Traits::changed_by_nameprep);
}

bool mixes_directions(IdnaVersion version, std::u32string_view text) {
  const Traits all = Traits::of(text);
  return version == IdnaVersion::idna2008 ? all.has(Traits::right_to_left) && all.has(Traits::left_to_right)
                                          : all.has(Traits::rtl_2003) && all.has(Traits::ltr_2003);
}

}  // namespace idngate::idna
