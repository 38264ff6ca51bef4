// An example: eé collides with the marks ee (key K1) and éé (key K2), and comes with two notices.
//
//   notice over eé    fits K1 and K2, because that is the name's own label
//   notice over ee    fits K1
//
// If K1 has taken the notice over eé, K2 finds none that is free. So K1 is moved to its other notice. That is
// the usual search for an augmenting path in a bipartite matching. Notices are kept in piles by their label,
// so a key finds its own without a look at the others.
#include "core/lists/notices.hpp"

#include <zlib.h>

#include <map>
#include <set>
#include <utility>

#include "core/base/text.hpp"

namespace idngate::lists {
namespace {

constexpr std::int64_t most_clock_skew = std::int64_t{5} * 60'000;

std::int64_t milliseconds_between(Moment earlier, Moment later) {
  return static_cast<std::int64_t>(later) - static_cast<std::int64_t>(earlier);
}

bool is_recent(const Notice& notice, std::size_t notice_days, Moment at) {
  return milliseconds_between(notice.accepted, at) <=
         static_cast<std::int64_t>(notice_days) * milliseconds_a_day;
}

std::string validator_of(const Notice& notice) {
  return notice.validator.empty() ? std::string(tmch) : lower_case(notice.validator);
}

/// The claims of one validator, with its notices.
class Assignment {
 public:
  Assignment(std::span<Claim* const> claims, std::string_view own_label, Moment at) : at_(at) {
    has_checksums_ = equal_ignoring_case(claims[0]->validator, tmch);
    for_all_ = &piles_[checksum_of_label(own_label)];
    for (Claim* claim : claims) {
      Key& key = keys_[claim->lookup_key];
      key.claims.push_back(claim);
      for (Pile* pile : {has_checksums_ ? &piles_[checksum_of_label(claim->label)] : for_all_, for_all_}) {
        key.choices.emplace_back(pile, claim->notice_days);
        pile->notice_days = std::max(pile->notice_days, claim->notice_days);
      }
    }
  }

  /// Returns what is wrong with a notice that fits no claim.
  std::string offer(const Notice& notice) {
    if (notice.not_after == Moment::earliest || notice.accepted == Moment::earliest)
      return "lacks a valid time";
    if (notice.id.empty()) return "lacks an id";
    Pile* pile = for_all_;
    if (has_checksums_) {
      const std::optional<std::uint32_t> checksum = label_checksum_in(notice);
      if (!checksum || !piles_.contains(*checksum)) return "has the checksum of another label or time";
      pile = &piles_.at(*checksum);
    }
    if (notice.not_after < at_) return "has expired";
    if (milliseconds_between(at_, notice.accepted) > most_clock_skew) return "is accepted in the future";
    if (!is_recent(notice, pile->notice_days, at_))
      return concat("was accepted more than ", pile->notice_days, " days ago");
    // One that is sent twice counts once.
    if (ids_.insert(lower_case(notice.id)).second) pile->offers.push_back({&notice});
    return {};
  }

  /// Once, after the last offer.
  void sort() {
    for (auto& [checksum, pile] : piles_)
      std::ranges::sort(pile.offers, std::greater<>(),
                        [](const Offer& each) { return each.notice->accepted; });
  }

  bool find_notice_for(const Claim& claim) {
    ++search_;
    return take(keys_.at(claim.lookup_key));
  }

 private:
  struct Key;
  struct Offer {
    const Notice* notice;
    Key* taker = nullptr;
  };
  /// Newest first. Those that are taken come before all others.
  struct Pile {
    std::vector<Offer> offers;
    std::size_t taken = 0;
    std::size_t notice_days = 0;
    std::size_t search = 0;
    std::size_t searched = 0;  ///< How many of the taken ones that search has tried.
  };
  struct Key {
    std::vector<Claim*> claims;
    std::vector<std::pair<Pile*, std::size_t>> choices;  ///< Each with the days that a notice may be old.
  };

  bool take(Key& key) {
    const auto give = [&](Offer& offer) {
      offer.taker = &key;
      for (Claim* claim : key.claims) claim->notice = lower_case(offer.notice->id);
      return true;
    };
    for (const auto& [pile, days] : key.choices) {
      if (pile->taken < pile->offers.size() && is_recent(*pile->offers[pile->taken].notice, days, at_))
        return give(pile->offers[pile->taken++]);
    }
    for (const auto& [pile, days] : key.choices) {
      if (std::exchange(pile->search, search_) != search_) pile->searched = 0;
      while (pile->searched < pile->taken && is_recent(*pile->offers[pile->searched].notice, days, at_)) {
        Offer& offer = pile->offers[pile->searched++];
        if (take(*offer.taker)) return give(offer);
      }
    }
    return false;
  }

  const Moment at_;
  bool has_checksums_;
  std::map<std::uint32_t, Pile> piles_;
  Pile* for_all_;
  std::map<std::string_view, Key> keys_;
  std::set<std::string> ids_;
  std::size_t search_ = 0;
};

std::optional<Reason> assign_for_validator(std::span<Claim* const> claims,
                                           std::span<const Notice* const> notices, std::string_view ace_label,
                                           Moment at) {
  Assignment assignment(claims, ace_label, at);
  std::string bad_notice;
  for (const Notice* notice : notices) {
    if (!equal_ignoring_case(validator_of(*notice), claims[0]->validator)) continue;
    const std::string fault = assignment.offer(*notice);
    if (!fault.empty() && bad_notice.empty())
      bad_notice = concat("The notice ", quote(notice->id), ' ', fault);
  }
  assignment.sort();

  // Registrars cannot yet know of a label that is new, so it needs none. Those that need one choose first.
  for (const bool is_needed : {true, false}) {
    for (const Claim* claim : claims) {
      if (!claim->notice.empty() || (at >= notice_needed_from(claim->inserted)) != is_needed ||
          assignment.find_notice_for(*claim))
        continue;
      if (!bad_notice.empty()) return Reason{ReasonCode::notice_invalid, bad_notice};
      if (is_needed)
        return Reason{
            ReasonCode::notice_required,
            concat("The trademark ", claim->label, " needs an accepted claims notice, for the lookup key ",
                   claim->lookup_key, claim->validator == tmch ? "" : concat(" of ", claim->validator))};
    }
  }
  return std::nullopt;
}

}  // namespace

std::uint32_t checksum_of_label(std::string_view ace_label) {
  return crc32(0, reinterpret_cast<const Bytef*>(ace_label.data()), static_cast<uInt>(ace_label.size()));
}

// The id begins with the CRC-32 of the label, the time and the serial number, and goes on with that number.
// Each step of a CRC can be undone, so undoing those of the last two leaves the CRC of the label.
std::optional<std::uint32_t> label_checksum_in(const Notice& notice) {
  constexpr std::size_t checksum_size = 8;
  constexpr std::size_t most_digits = 19;
  constexpr std::uint32_t polynomial = 0xEDB88320;
  if (notice.id.size() <= checksum_size || notice.id.size() > checksum_size + most_digits)
    return std::nullopt;
  const std::string_view serial = std::string_view(notice.id).substr(checksum_size);
  const auto checksum = parse_number<std::uint32_t>(std::string_view(notice.id).substr(0, checksum_size), 16);
  if (!checksum || !std::ranges::all_of(serial, is_digit)) return std::nullopt;

  std::string rest = concat(static_cast<std::int64_t>(notice.not_after) / 1000, serial);
  std::ranges::reverse(rest);
  std::uint32_t state = ~*checksum;
  for (const char byte : rest) {
    for (int bit = 0; bit < 8; ++bit) state = state >> 31 != 0 ? (state ^ polynomial) << 1 | 1 : state << 1;
    state ^= static_cast<unsigned char>(byte);
  }
  return ~state;
}

std::optional<Reason> assign_notices(std::span<Claim> claims, std::span<const Notice* const> notices,
                                     std::string_view ace_label, Moment at) {
  std::map<std::string, std::vector<Claim*>> by_validator;
  for (Claim& claim : claims) by_validator[lower_case(claim.validator)].push_back(&claim);
  for (const auto& [validator, own] : by_validator) {
    if (std::optional<Reason> reason = assign_for_validator(own, notices, ace_label, at)) return reason;
  }
  return std::nullopt;
}

}  // namespace idngate::lists
