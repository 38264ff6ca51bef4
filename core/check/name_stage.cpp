#include "core/base/unicode.hpp"
#include "core/check/stages.hpp"
#include "core/idna/mapping.hpp"
#include "core/idna/protocol.hpp"
#include "core/idna/punycode.hpp"

namespace idngate {
namespace {

using enum ReasonCode;

// Mapping shortens a label a few times over at most, so a longer input is not worth mapping.
constexpr std::size_t longest_typed_label = 1024;

/// The lower-case form of each byte that a name may hold, and 0 for the others.
constexpr auto name_bytes = [] {
  std::array<char, 256> bytes{};
  for (char c = 1; c < 127; ++c) {
    if (is_ldh(static_cast<char32_t>(to_lower(c))) || c == '.')
      bytes[static_cast<unsigned char>(c)] = to_lower(c);
  }
  return bytes;
}();

/// Sets the verdict's name if the input is made of letters, digits, hyphens and dots.
bool take_plain_name(std::string_view input, Verdict& verdict) {
  if (input.size() > max_name_length) return false;
  char* out = verdict.name.extend(input.size());
  bool is_plain = true;
  for (const unsigned char c : input) is_plain &= (*out++ = name_bytes[c]) != 0;
  if (!is_plain) verdict.name.clear();
  return is_plain;
}

std::string_view structure_fault(std::u32string_view name) {
  if (name.empty()) return "The name is empty";
  if (name.ends_with(U'.')) return "The name must not end with a dot";
  if (name.starts_with(U'.') || name.find(U"..") != std::u32string_view::npos)
    return "The name has an empty label";
  return contains(name, U'.') ? "" : "The name has no zone: write it as label.zone";
}

void refuse_length(Reasons& reasons) {
  reasons.push_back(
      {too_long, concat("The label is longer than ", max_label_length, " characters in ACE form")});
}

void check_ascii_label(IdnaVersion version, std::u32string_view label, Verdict& verdict) {
  if (label.size() > max_label_length) refuse_length(verdict.reasons);
  for (std::size_t i = 0; i < std::min(label.size(), max_label_length); ++i) {
    if (!is_ldh(label[i]))
      verdict.reasons.push_back(reason_at(not_ldh, label, i, "is not a letter, digit or hyphen"));
  }
  if (verdict.reasons.empty())
    return idna::check_ace_label(version, to_utf8(label), verdict.u_label, verdict.reasons);
  if (label.starts_with(U'-') || label.ends_with(U'-'))
    verdict.reasons.push_back({hyphen_edge, "A hyphen cannot begin or end a label"});
}

/// Returns the label in ACE form, if it has one.
std::optional<AceLabel> check_label(IdnaVersion version, std::u32string label, bool convert,
                                    Verdict& verdict) {
  if (convert && label.size() <= longest_typed_label) label = idna::map_label(version, label);
  if (label.empty()) {
    verdict.reasons.push_back({bad_name, "The label has only characters that IDNA leaves out"});
    return std::nullopt;
  }
  std::optional<AceLabel> ace = idna::to_ace(label);
  if (is_ascii(label)) {
    check_ascii_label(version, label, verdict);
  } else if (!convert) {
    const auto index = static_cast<std::size_t>(
        std::ranges::find_if(label, [](char32_t c) { return c >= 0x80; }) - label.begin());
    verdict.reasons.push_back(
        reason_at(not_ace, label, index, "is not ASCII: send the name in ACE form (xn--...)"));
    if (!ace) refuse_length(verdict.reasons);
    return std::nullopt;
  } else {
    if (!ace) refuse_length(verdict.reasons);
    if (label.size() > max_label_length) return std::nullopt;
    verdict.u_label.append(label);
    idna::check_decoded_label(version, label, verdict.reasons);
  }
  return ace;
}

void check_typed_name(const PolicySet& policies, std::u32string_view name, bool convert, Verdict& verdict) {
  if (const std::string_view fault = structure_fault(name); !fault.empty()) {
    return verdict.reasons.push_back({bad_name, std::string(fault)});
  }
  const std::size_t dot = name.find(U'.');
  const std::u32string_view zone = name.substr(dot + 1);
  verdict.zone = policies.find_typed(zone);
  if (verdict.zone == nullptr) {
    take_plain_name(to_utf8(name), verdict);
    return verdict.reasons.push_back(
        {unknown_zone, concat("There is no policy for the zone ", quote(to_utf8(zone)))});
  }

  const auto ace =
      check_label(verdict.policy().idna(), std::u32string(name.substr(0, dot)), convert, verdict);
  if (!convert && !is_ascii(zone) && !verdict.has(not_ace)) {
    verdict.reasons.push_back({not_ace, concat("The zone is not ASCII: write it as ", verdict.zone->name)});
  }
  if (!ace || contains(*ace, '.')) return;
  const std::string full_name = concat(ace->view(), '.', verdict.zone->name);
  if (full_name.size() > max_name_length) {
    verdict.reasons.push_back(
        {too_long, concat("The name is longer than ", max_name_length, " characters in ACE form")});
  }
  take_plain_name(full_name, verdict);
}

std::string suggestion_for(const PolicySet& policies, std::string_view input) {
  if (input.size() > longest_typed_label || (is_ascii(input) && !input.ends_with('.'))) return {};
  const std::u32string name = idna::tidy_typed_name(input);
  if (!structure_fault(name).empty()) return {};
  const Zone* zone = policies.find_typed(name.substr(name.find(U'.') + 1));
  return idna::to_valid_ace_name(zone != nullptr ? zone->policy->idna() : IdnaVersion::idna2008, name)
      .value_or("");
}

void check_unicode_name(std::string_view claimed, Verdict& verdict) {
  const auto ace = claimed.size() > longest_typed_label
                       ? std::nullopt
                       : idna::to_valid_ace_name(verdict.policy().idna(), idna::tidy_typed_name(claimed));
  if (ace != verdict.name.view() && ace != verdict.a_label()) {
    verdict.reasons.push_back(
        {uname_mismatch, "The Unicode name that was sent is not the one that the ACE name encodes"});
  }
}

void check_unicode_version(UnicodeVersion version, Verdict& verdict) {
  const std::u32string_view label = verdict.u_label;
  for (std::size_t i = 0; i < label.size(); ++i) {
    if (is_later_than(version, label[i]) &&
        std::ranges::count(verdict.reasons, i + 1, &Reason::position) == 0)
      verdict.reasons.push_back(
          reason_at(disallowed_code_point, label, i,
                    concat("came after Unicode ", to_string(version), ", which this zone keeps to")));
  }
}

}  // namespace

void check_any_name(const PolicySet& policies, const CheckRequest& request, Verdict& verdict) {
  if (request.convert) return check_typed_name(policies, idna::tidy_typed_name(request.name), true, verdict);
  check_typed_name(policies, from_utf8(lower_case(request.name)), false, verdict);
  verdict.suggestion = suggestion_for(policies, request.name);
}

void check_name(const PolicySet& policies, const CheckRequest& request, Verdict& verdict) {
  const std::size_t dot = request.name.find('.');
  if (dot >= 1 && dot <= max_label_length && take_plain_name(request.name, verdict)) {
    verdict.zone = policies.find(verdict.name.view().substr(dot + 1));
  }
  if (verdict.zone != nullptr) {
    idna::check_ace_label(verdict.policy().idna(), verdict.name.view().substr(0, dot), verdict.u_label,
                          verdict.reasons);
  } else {
    verdict.name.clear();
    check_any_name(policies, request, verdict);
  }
  if (verdict.zone != nullptr && verdict.policy().variants.unicode)
    check_unicode_version(*verdict.policy().variants.unicode, verdict);
  for (const std::string& spelling : request.spellings) {
    if (verdict.reasons.empty()) check_unicode_name(spelling, verdict);
  }
}

}  // namespace idngate
