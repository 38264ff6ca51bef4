#pragma once

#include "core/lists/notices.hpp"
#include "core/policy/policy.hpp"

namespace idngate {

/// What a request brings for the named lists.
struct ListTerms {
  std::vector<std::string> allow;  ///< The lists that the registry lifts.
  std::vector<lists::Notice> notices;
  std::vector<std::string> names;  ///< All that the notices may be for, if there are several.
};

/// What holds for every name that one request adds.
struct Terms {
  Terms(Moment moment = {}) : at(moment) {}

  Moment at;

  /// False for a name that is not being sold now.
  bool needs_notices = true;

  std::shared_ptr<const ListTerms> lists;  ///< May be null.

  bool lifts(std::string_view list) const { return lists && contains(lists->allow, list); }

  /// With these lists lifted, in place of any others.
  Terms lifting(std::vector<std::string> allow) const {
    Terms terms = *this;
    if (allow.empty() && !lists) return terms;
    ListTerms changed = lists ? *lists : ListTerms();
    changed.allow = std::move(allow);
    terms.lists = std::make_shared<ListTerms>(std::move(changed));
    return terms;
  }

  Terms without_notices() const {
    Terms terms = *this;
    terms.needs_notices = false;
    return terms;
  }
};

struct CheckRequest {
  std::string_view name;
  std::string_view tag;
  Terms terms;
  bool convert = false;

  /// For callers that cannot give a tag: try every table, even where the zone requires one.
  bool any_table = false;

  /// For a tag that was given to many names at once: plain labels are checked without it.
  bool tag_is_for_idns = false;

  /// Other spellings that the caller says the name has.
  std::span<const std::string> spellings;

  /// For a variant: the claims of its name, so that a notice need not be given twice.
  std::span<const lists::Claim> served;
};

struct Flag {
  std::string_view list;
  std::string label;
  std::string_view value;
};

/// It points into the policy set that gave it. An allowed name's verdict takes no heap memory.
struct [[nodiscard]] Verdict {
  // NOLINTNEXTLINE(modernize-use-equals-default): a defaulted constructor would zero the two buffers.
  Verdict() {}

  InlineString<char, max_name_length> name;  ///< Lower-case ACE. Empty if the input has no such form.
  Label u_label;                             ///< Empty if the label does not decode.
  const Zone* zone = nullptr;
  const ZoneTable* table = nullptr;
  std::optional<collision::VariantKey> variant_key;
  Reasons reasons;
  std::string suggestion;
  bool passed_protocol = false;
  bool passed_policy = false;  ///< Then the label has a bundle, even if it is reserved or taken.
  bool collisions_checked = false;
  std::vector<std::string_view> lifted;  ///< The lists that match, and that the request lifts.
  std::vector<Flag> flags;
  std::vector<lists::Claim> claims;
  Terms terms;
  std::string collides_with;  ///< For `variant_taken`: a held name. It is for the registry alone.

  bool allowed() const { return passed_policy && reasons.empty(); }
  const Policy& policy() const { return *zone->policy; }
  std::string_view a_label() const { return name.view().substr(0, name.view().find('.')); }
  std::string_view zone_name() const {
    return name.view().substr(std::min(name.size(), a_label().size() + 1));
  }
  std::string_view tag() const { return table != nullptr ? table->tag : std::string_view(); }
  int epp_code() const { return allowed() ? 1000 : kind_of(reasons.front().code).epp_code; }

  std::string_view epp_reason() const {
    if (allowed()) return "Allowed by IDN policy";
    return has_own_epp_reason() ? reasons.front().list->epp_reason : kind_of(reasons.front().code).epp_reason;
  }

  /// Whether epp_reason() is text from a zone file.
  bool has_own_epp_reason() const {
    return !reasons.empty() && reasons.front().list && !reasons.front().list->epp_reason.empty();
  }
  bool has(ReasonCode code) const { return std::ranges::find(reasons, code, &Reason::code) != reasons.end(); }
};

}  // namespace idngate
