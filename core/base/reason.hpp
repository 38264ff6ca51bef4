#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace idngate {

enum class ReasonCode : std::uint8_t {
  bad_name,
  unknown_zone,
  not_ace,
  not_ldh,
  too_long,
  hyphen_edge,
  hyphen_3_4,
  bad_punycode,
  not_canonical,
  disallowed_code_point,
  leading_mark,
  context_rule,
  bidi_rule,
  uname_mismatch,
  unknown_tag,
  not_idn,
  tag_required,
  not_in_table,
  mixed_tables,
  table_rule,
  not_yet_effective,
  length_rule,
  digit_edge,
  mixed_scripts,
  reserved,
  name_taken,
  variant_taken,
  bundle_too_large,
  variant_not_allocatable,
  notice_required,
  notice_invalid,
  closed,
  pattern_rule,
};

struct ReasonKind {
  std::string_view name;
  int epp_code;
  std::string_view epp_reason;  ///< At most 32 characters, as <domain:reason> demands.
};

/// In the order of ReasonCode.
inline constexpr auto reason_kinds = std::to_array<ReasonKind>({
    {"bad_name", 2005, "Invalid domain name"},
    {"unknown_zone", 2306, "Zone not served"},
    {"not_ace", 2005, "Name must be in ACE form"},
    {"not_ldh", 2005, "Invalid character in label"},
    {"too_long", 2005, "Name too long"},
    {"hyphen_edge", 2005, "Hyphen at start or end"},
    {"hyphen_3_4", 2005, "Hyphens in positions 3 and 4"},
    {"bad_punycode", 2005, "Invalid Punycode"},
    {"not_canonical", 2005, "Label not in canonical form"},
    {"disallowed_code_point", 2005, "Character not allowed by IDNA"},
    {"leading_mark", 2005, "Label starts with a mark"},
    {"context_rule", 2005, "Character in invalid context"},
    {"bidi_rule", 2005, "Right-to-left rule violated"},
    {"uname_mismatch", 2005, "Unicode name does not match"},
    {"unknown_tag", 2306, "Unknown language tag"},
    {"not_idn", 2306, "Label is not an IDN"},
    {"tag_required", 2003, "Language tag required"},
    {"not_in_table", 2306, "Character not in IDN table"},
    {"mixed_tables", 2306, "Label mixes IDN tables"},
    {"table_rule", 2306, "IDN table rule violated"},
    {"not_yet_effective", 2306, "IDN table not in force"},
    {"length_rule", 2306, "Label length not allowed"},
    {"digit_edge", 2306, "Digit at start or end"},
    {"mixed_scripts", 2306, "Label mixes scripts"},
    {"reserved", 2306, "Name is reserved"},
    {"name_taken", 2302, "Name already registered"},
    {"variant_taken", 2306, "Variant of a registered name"},
    {"bundle_too_large", 2306, "Too many variants to activate"},
    {"variant_not_allocatable", 2306, "Variant cannot be allocated"},
    {"notice_required", 2003, "Claims notice required"},
    {"notice_invalid", 2306, "Claims notice not valid"},
    {"closed", 2306, "Closed to new registrations"},
    {"pattern_rule", 2306, "Label form not allowed"},
});
static_assert(reason_kinds.size() == static_cast<std::size_t>(ReasonCode::pattern_rule) + 1);

constexpr const ReasonKind& kind_of(ReasonCode code) { return reason_kinds[static_cast<std::size_t>(code)]; }
std::optional<ReasonCode> parse_reason_code(std::string_view name);

/// The named list that refuses a name. The views point into the policy set.
struct RefusingList {
  std::string_view name;
  std::string_view epp_reason;  ///< Empty for that of the code.
  std::string label;            ///< The one that matches, in ACE form.
  std::string_view value;
};

/// One thing that is wrong with a name.
struct Reason {
  ReasonCode code{};
  std::string message;
  std::size_t position = 0;                  ///< Counts code points from 1; 0 for the label as a whole.
  char32_t code_point = 0;                   ///< The one at `position`.
  std::string rule;                          ///< The name of the table's rule, for `table_rule`.
  std::shared_ptr<const RefusingList> list;  ///< Null unless a named list refuses.

  std::string_view list_name() const { return list ? list->name : std::string_view(); }
};

using Reasons = std::vector<Reason>;

/// A reason about `label[index]`. Its message names the character and goes on with the complaint.
Reason reason_at(ReasonCode code, std::u32string_view label, std::size_t index, std::string_view complaint,
                 std::string_view subject = {});

}  // namespace idngate
