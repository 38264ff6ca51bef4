#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/date.hpp"
#include "core/base/reason.hpp"

/// Trademark claims notices (RFC 9361 sections 5.3.2 and 6.5).
namespace idngate::lists {

/// The validatorID of the Trademark Clearinghouse (RFC 8334 section 2.2). Only its notices have a checksum.
constexpr std::string_view tmch = "tmch";

/// A registrant's acceptance of a notice. A time that could not be read is Moment::earliest, which no good
/// notice has.
struct Notice {
  std::string id;
  Moment not_after = Moment::earliest;
  Moment accepted = Moment::earliest;
  std::string validator;  ///< Empty for TMCH.
};

/// A label of a DNL that a name matches.
struct Claim {
  std::string_view label;
  std::string_view lookup_key;
  Moment inserted;
  std::size_t notice_days;
  std::string_view validator;
  std::string notice;  ///< The id of the one that serves its key, in lower case. Empty if none does.

  auto key() const { return std::pair(validator, lookup_key); }
};

/// A mark needs no notice in its first 24 hours in the DNL (RFC 9361 section 5.3.2).
constexpr Moment notice_needed_from(Moment inserted) {
  return Moment{static_cast<std::int64_t>(inserted) + milliseconds_a_day};
}

/// The CRC-32 of the label that a TMCH notice was made for. Nothing if its id has no checksum.
std::optional<std::uint32_t> label_checksum_in(const Notice& notice);
std::uint32_t checksum_of_label(std::string_view ace_label);

/// Gives each lookup key a notice of its own where it can, and marks those claims. Returns the reason if one
/// that needs a notice is left without. `ace_label` is the name's own.
std::optional<Reason> assign_notices(std::span<Claim> claims, std::span<const Notice* const> notices,
                                     std::string_view ace_label, Moment at);

}  // namespace idngate::lists
