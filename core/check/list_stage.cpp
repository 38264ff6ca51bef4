#include "core/check/list_stage.hpp"

#include "core/idna/punycode.hpp"

namespace idngate {
namespace {

using lists::Effect;
using lists::Entry;
using lists::List;

/// Calls `visit` with each list that has matches.
template <class IsWanted, class Visit>
void match_lists(const Zone& zone, const collision::Party& party, IsWanted is_wanted, Visit visit) {
  const Policy& policy = *zone.policy;
  const lists::Candidate candidate{
      party, policy.relation->keys().key_of(party.label), *policy.relation,
      policy.set.empty() ? std::span(&zone.name, 1) : std::span(policy.set_zones)};
  for (const List& list : policy.lists) {
    if (!is_wanted(list)) continue;
    if (const std::vector<Entry> entries = list.matches(candidate); !entries.empty()) visit(list, entries);
  }
}

void add_claim(const lists::Claim& claim, std::vector<lists::Claim>& claims) {
  const auto is_same = [&](const lists::Claim& known) {
    return known.label == claim.label && known.lookup_key == claim.lookup_key;
  };
  if (std::ranges::none_of(claims, is_same)) claims.push_back(claim);
}

void add_claims(const List& list, const std::vector<Entry>& entries, std::vector<lists::Claim>& claims) {
  for (const Entry& entry : entries)
    add_claim({entry.label, entry.lookup_key, entry.inserted, list.notice_days}, claims);
}

/// All files of `reserved` give one reason together, and so do lists of a set that have one name.
void add_refusal(const List& list, std::string label, Verdict& verdict) {
  const bool is_own = label == verdict.a_label();
  Reason reason{ReasonCode::reserved, is_own
                                          ? "The registry has reserved this label"
                                          : "The label is a variant of one that the registry has reserved"};
  if (!list.name.empty()) {
    append(reason.message, ", in its list ", list.name);
    reason.list = std::make_shared<RefusingList>(RefusingList{list.name, list.epp_reason, std::move(label)});
  }
  if (verdict.reasons.empty() || verdict.reasons.back().list_name() != list.name) {
    verdict.reasons.push_back(std::move(reason));
  } else if (is_own) {
    verdict.reasons.back() = std::move(reason);
  }
}

void add_flag(Flag flag, Verdict& verdict) {
  if (std::ranges::count(verdict.flags, flag.list, &Flag::list) == 0)
    verdict.flags.push_back(std::move(flag));
}

void apply_list(const List& list, const std::vector<Entry>& entries, Verdict& verdict) {
  std::string label(entries[0].label.empty() ? verdict.a_label() : entries[0].label);
  if (list.name.empty() && verdict.terms.allow_reserved) {
    verdict.is_reservation_lifted = true;
  } else if (!list.name.empty() && verdict.terms.lists && contains(verdict.terms.lists->allow, list.name)) {
    if (!contains(verdict.lifted, list.name)) verdict.lifted.push_back(list.name);
  } else if (list.effect == Effect::refuse) {
    add_refusal(list, std::move(label), verdict);
  } else if (list.effect == Effect::flag) {
    add_flag({list.name, std::move(label)}, verdict);
  } else {
    add_claims(list, entries, verdict.claims);
  }
}

/// Those that are not for another name of the request, or for one of its marks. Such a notice is no bad one
/// here.
std::vector<const lists::Notice*> notices_for(const Verdict& verdict) {
  std::vector<const lists::Notice*> notices;
  if (!verdict.terms.lists) return notices;
  std::vector<std::string> other_labels;
  for (const std::string& name : verdict.terms.lists->names) {
    const std::string ace_label = lower_case(name.substr(0, std::min(name.find('.'), max_label_length)));
    const std::optional<Label> label = idna::from_ace(ace_label);
    if (!label || label->empty()) continue;
    other_labels.push_back(ace_label);
    match_lists(
        *verdict.zone, {*label, nullptr, collision::Party::Tables::all},
        [](const List& list) { return list.effect == Effect::claims; },
        [&](const List& /*list*/, const std::vector<Entry>& entries) {
          for (const Entry& entry : entries) other_labels.emplace_back(entry.label);
        });
  }
  for (const lists::Notice& notice : verdict.terms.lists->notices) {
    const auto is_over = [&](std::string_view label) { return is_for_label(notice, label); };
    if (is_over(verdict.a_label()) || std::ranges::any_of(verdict.claims, is_over, &lists::Claim::label) ||
        std::ranges::none_of(other_labels, is_over))
      notices.push_back(&notice);
  }
  return notices;
}

}  // namespace

void check_lists(Verdict& verdict, std::span<const lists::Claim> served) {
  if (verdict.policy().lists.empty()) return;
  match_lists(
      *verdict.zone, party_of(verdict),
      [&](const List& list) { return list.period.contains(verdict.terms.at); },
      [&](const List& list, const std::vector<Entry>& entries) { apply_list(list, entries, verdict); });
  if (verdict.claims.empty() || !verdict.reasons.empty() || !verdict.terms.needs_notices) return;

  for (lists::Claim& claim : verdict.claims) {
    claim.has_notice = std::ranges::any_of(served, [&](const lists::Claim& each) {
      return each.has_notice && each.lookup_key == claim.lookup_key;
    });
  }
  if (std::optional<Reason> reason =
          assign_notices(verdict.claims, notices_for(verdict), verdict.a_label(), verdict.terms.at))
    verdict.reasons.push_back(std::move(*reason));
}

std::optional<std::vector<lists::Claim>> find_claims(const Verdict& verdict, bool heeds_dates) {
  if (verdict.zone == nullptr ||
      std::ranges::count(verdict.policy().lists, Effect::claims, &List::effect) == 0)
    return std::nullopt;
  std::vector<lists::Claim> claims;
  if (verdict.u_label.empty()) return claims;
  const auto is_wanted = [&](const List& list) {
    return list.effect == Effect::claims && (!heeds_dates || list.period.contains(verdict.terms.at));
  };
  match_lists(
      *verdict.zone, party_of(verdict), is_wanted,
      [&](const List& list, const std::vector<Entry>& entries) { add_claims(list, entries, claims); });
  return claims;
}

void take_over_list_matches(const Verdict& variant, Verdict& own) {
  own.is_reservation_lifted |= variant.is_reservation_lifted;
  for (const std::string_view list : variant.lifted) {
    if (!contains(own.lifted, list)) own.lifted.push_back(list);
  }
  for (const Flag& flag : variant.flags) add_flag(flag, own);
  for (const lists::Claim& claim : variant.claims) add_claim(claim, own.claims);
}

}  // namespace idngate
