#include "core/check/list_stage.hpp"

#include <set>

#include "core/idna/punycode.hpp"

namespace idngate {
namespace {

using lists::Effect;
using lists::Entry;
using lists::List;

lists::Candidate candidate_of(const Zone& zone, const collision::Party& party, std::string_view ace_label,
                              std::optional<Moment> at) {
  const Policy& policy = *zone.policy;
  return {party,
          ace_label,
          policy.relation->keys().key_of(party.label),
          *policy.relation,
          zone.name,
          policy.set.empty() ? std::span(&zone.name, 1) : std::span(policy.set_zones),
          at};
}

void drop_repeats(std::vector<lists::Claim>& claims) {
  std::set<std::tuple<std::string_view, std::string_view, std::string_view>> seen;
  std::erase_if(claims, [&](const lists::Claim& each) {
    return !seen.emplace(each.label, each.validator, each.lookup_key).second;
  });
}

void add_claims(const List& list, const lists::Candidate& candidate, std::vector<lists::Claim>& claims) {
  list.match_until(candidate, [&](const Entry& entry) {
    claims.push_back({entry.label, entry.lookup_key, entry.inserted, list.notice_days, list.validator});
    return false;
  });
}

std::string refusal_message(const List& list, const Entry& entry, bool is_own) {
  if (list.is_reserved())
    return is_own ? "The registry has reserved this label"
                  : "The label is a variant of one that the registry has reserved";
  const std::string where =
      concat(", in its list ", list.name, entry.value.empty() ? "" : concat(" (", entry.value, ')'));
  if (is_own) return concat("The registry has reserved this label", where);
  return concat(
      list.match == lists::Match::contains ? "The label has the word " : "The label is a variant of ",
      idna::in_unicode(entry.label), list.match == lists::Match::contains ? " or a variant of it" : "",
      ", which the registry has reserved", where);
}

/// All files of `reserved` give one reason together, and so do lists of a set that have one name.
void add_refusal(const List& list, const Entry& entry, Verdict& verdict) {
  const bool is_own = entry.label == verdict.a_label();
  Reason reason{ReasonCode::reserved, refusal_message(list, entry, is_own)};
  if (!list.is_reserved())
    reason.list = std::make_shared<RefusingList>(
        RefusingList{list.name, list.epp_reason, std::string(entry.label), entry.value});
  if (verdict.reasons.empty() || verdict.reasons.back().list_name() != reason.list_name()) {
    verdict.reasons.push_back(std::move(reason));
  } else if (is_own) {
    verdict.reasons.back() = std::move(reason);
  }
}

void add_flag(Flag flag, Verdict& verdict) {
  if (std::ranges::count(verdict.flags, flag.list, &Flag::list) == 0)
    verdict.flags.push_back(std::move(flag));
}

void apply_list(const List& list, const lists::Candidate& candidate, Verdict& verdict) {
  const bool is_lifted = verdict.terms.lifts(list.name);
  if (list.effect == Effect::claims && !is_lifted) return add_claims(list, candidate, verdict.claims);
  std::optional<Entry> first;
  list.match_until(candidate, [&first](const Entry& entry) { return (first = entry).has_value(); });
  if (!first) return;
  if (first->label.empty()) first->label = verdict.a_label();
  if (is_lifted) {
    if (!contains(verdict.lifted, list.name)) verdict.lifted.push_back(list.name);
  } else if (list.effect == Effect::refuse) {
    add_refusal(list, *first, verdict);
  } else {
    add_flag({list.name, std::string(first->label), first->value}, verdict);
  }
}

/// The checksums of the request's other names and of their marks, but for those that are this name's too.
std::set<std::uint32_t> checksums_of_other_names(const Verdict& verdict) {
  std::set<std::uint32_t> others;
  for (const std::string& name : verdict.terms.lists->names) {
    const std::string ace_label = lower_case(name.substr(0, std::min(name.find('.'), max_label_length)));
    const std::optional<Label> label = idna::from_ace(ace_label);
    if (!label || label->empty()) continue;
    const collision::Party party{*label, nullptr, collision::Party::Tables::all};
    std::vector<lists::Claim> claims = {{ace_label}};
    for (const List& list : verdict.policy().lists) {
      if (list.effect == Effect::claims)
        add_claims(list, candidate_of(*verdict.zone, party, ace_label, verdict.terms.at), claims);
    }
    for (const lists::Claim& claim : claims) others.insert(lists::checksum_of_label(claim.label));
  }
  if (others.empty()) return others;
  others.erase(lists::checksum_of_label(verdict.a_label()));
  for (const lists::Claim& claim : verdict.claims) others.erase(lists::checksum_of_label(claim.label));
  return others;
}

/// A notice that is for another name of the request is no bad one here. One without a checksum could pass for
/// any key, so it must not have served another already.
std::vector<const lists::Notice*> notices_for(const Verdict& verdict, std::span<const lists::Claim> served) {
  std::vector<const lists::Notice*> notices;
  if (!verdict.terms.lists) return notices;
  const std::set<std::uint32_t> others = checksums_of_other_names(verdict);
  std::set<std::string> spent;
  for (const lists::Claim& claim : served) {
    if (!claim.notice.empty() && claim.validator != lists::tmch) spent.insert(claim.notice);
  }
  for (const lists::Notice& notice : verdict.terms.lists->notices) {
    const std::optional<std::uint32_t> checksum = others.empty() ? std::nullopt : label_checksum_in(notice);
    if ((!checksum || !others.contains(*checksum)) && !spent.contains(lower_case(notice.id)))
      notices.push_back(&notice);
  }
  return notices;
}

}  // namespace

void check_lists(Verdict& verdict, std::span<const lists::Claim> served) {
  if (verdict.policy().lists.empty()) return;
  const collision::Party party = party_of(verdict);
  const lists::Candidate candidate = candidate_of(*verdict.zone, party, verdict.a_label(), verdict.terms.at);
  for (const List& list : verdict.policy().lists) {
    if (list.period.contains(verdict.terms.at)) apply_list(list, candidate, verdict);
  }
  if (verdict.claims.empty()) return;
  drop_repeats(verdict.claims);
  if (!verdict.reasons.empty() || !verdict.terms.needs_notices) return;

  std::map<std::pair<std::string_view, std::string_view>, std::string_view> given;
  for (const lists::Claim& claim : served) {
    if (!claim.notice.empty()) given.emplace(claim.key(), claim.notice);
  }
  for (lists::Claim& claim : verdict.claims) {
    if (const auto known = given.find(claim.key()); known != given.end()) claim.notice = known->second;
  }
  if (std::optional<Reason> reason =
          assign_notices(verdict.claims, notices_for(verdict, served), verdict.a_label(), verdict.terms.at))
    verdict.reasons.push_back(std::move(*reason));
}

std::optional<std::vector<lists::Claim>> find_claims(const Verdict& verdict, bool heeds_dates) {
  if (verdict.zone == nullptr ||
      std::ranges::count(verdict.policy().lists, Effect::claims, &List::effect) == 0)
    return std::nullopt;
  std::vector<lists::Claim> claims;
  if (verdict.u_label.empty()) return claims;
  const collision::Party party = party_of(verdict);
  const lists::Candidate candidate = candidate_of(*verdict.zone, party, verdict.a_label(), verdict.terms.at);
  for (const List& list : verdict.policy().lists) {
    if (list.effect == Effect::claims && (!heeds_dates || list.period.contains(verdict.terms.at)))
      add_claims(list, candidate, claims);
  }
  drop_repeats(claims);
  return claims;
}

std::vector<Moment> times_of_matching_rows(const Verdict& verdict) {
  std::vector<Moment> times;
  if (!verdict.passed_protocol) return times;
  const collision::Party party{verdict.u_label, nullptr, collision::Party::Tables::all};
  for (const List& list : verdict.policy().lists) {
    if (list.content->turns.empty() && list.effect != Effect::claims) continue;
    list.match_until(candidate_of(*verdict.zone, party, verdict.a_label(), std::nullopt),
                     [&](const Entry& entry) {
                       if (entry.period.effective != Moment::earliest)
                         times.push_back(entry.period.effective);
                       if (entry.period.until != Moment::latest) times.push_back(entry.period.until);
                       if (list.effect == Effect::claims)
                         times.push_back(lists::notice_needed_from(entry.inserted));
                       return false;
                     });
  }
  return times;
}

void take_over_list_matches(const Verdict& variant, Verdict& own) {
  for (const std::string_view list : variant.lifted) {
    if (!contains(own.lifted, list)) own.lifted.push_back(list);
  }
  for (const Flag& flag : variant.flags) add_flag(flag, own);
  if (variant.claims.empty()) return;
  own.claims.insert(own.claims.end(), variant.claims.begin(), variant.claims.end());
  drop_repeats(own.claims);
}

}  // namespace idngate
