#include "core/check/check.hpp"

#include "core/check/bundle.hpp"
#include "core/check/list_stage.hpp"
#include "core/check/stages.hpp"

namespace idngate {
namespace {

Reason zone_takes_only_idns(const Zone& zone) {
  return {ReasonCode::not_idn,
          concat("The label is plain ASCII, and the policy of zone ", zone.name, " takes only IDNs")};
}

void check_tag_of_plain_label(bool has_tag, Verdict& verdict) {
  const Policy& policy = verdict.policy();
  const ZoneTable* ascii_table = policy.ascii_tag.empty() ? nullptr : policy.tables->find(policy.ascii_tag);
  if (policy.ascii == AsciiRule::reject) {
    verdict.reasons.push_back(zone_takes_only_idns(*verdict.zone));
  } else if (!has_tag) {
    verdict.table = ascii_table;
  } else if (policy.ascii == AsciiRule::untagged &&
             (ascii_table == nullptr || verdict.table != ascii_table)) {
    verdict.reasons.push_back(
        {ReasonCode::not_idn, "The label is plain ASCII, so it must come without a language tag"});
  }
}

void check_idn_without_tag(Verdict& verdict) {
  const Policy& policy = verdict.policy();
  if (!policy.default_tag.empty()) {
    verdict.table = policy.tables->find(policy.default_tag);
  } else if (policy.tag == TagRule::required) {
    verdict.reasons.push_back(
        {ReasonCode::tag_required, concat("An IDN in zone ", verdict.zone->name, " needs a language tag")});
  }
}

/// Gives the verdict the table that its tag or the zone picks. An IDN that gets none is tried against all.
void check_tag(const CheckRequest& request, Verdict& verdict) {
  const Policy& policy = verdict.policy();
  const bool is_plain = !verdict.name.view().starts_with(ace_prefix);
  const bool has_tag =
      !request.tag.empty() && policy.tag != TagRule::ignored && !(is_plain && request.tag_is_for_idns);
  if (has_tag) verdict.table = policy.tables->find(request.tag);

  if (has_tag && verdict.table == nullptr && !policy.tables->all().empty()) {
    verdict.reasons.push_back(
        {ReasonCode::unknown_tag, concat("Zone ", verdict.zone->name, " has no table for the tag ",
                                         quote(request.tag), "; it has ", policy.tables->list_tags())});
  } else if (is_plain) {
    check_tag_of_plain_label(has_tag, verdict);
  } else if (!has_tag && !request.any_table) {
    check_idn_without_tag(verdict);
  }
}

}  // namespace

void check_policy(Verdict& verdict, Waiver waiver, std::span<const lists::Claim> served) {
  const Zone& zone = *verdict.zone;
  const Moment at = verdict.terms.at;
  verdict.reasons.clear();
  if (!zone.policy->period.contains(at))
    check_period(zone.policy->period, "Zone", zone.name, at, verdict.reasons);
  if (waiver == Waiver::none) {
    check_tables(at, verdict);
  } else {
    if (verdict.table != nullptr) check_table_dates(*verdict.table, at, verdict.reasons);
    // A variant has not been through the stage of tags.
    if (zone.policy->ascii == AsciiRule::reject && is_ascii(verdict.u_label))
      verdict.reasons.push_back(zone_takes_only_idns(zone));
  }
  check_label_rules(zone, verdict.table, verdict.u_label, verdict.reasons);
  verdict.passed_policy = verdict.reasons.empty();
  if (verdict.passed_policy) check_lists(verdict, served);
}

void check_before_bundles(const PolicySet& policies, const CheckRequest& request, Verdict& verdict) {
  verdict.terms = request.terms;
  check_name(policies, request, verdict);
  if (!verdict.reasons.empty()) return;
  verdict.passed_protocol = true;
  if (verdict.policy().has_variants())
    verdict.variant_key = verdict.policy().relation->keys().key_of(verdict.u_label);

  check_tag(request, verdict);
  if (!verdict.reasons.empty()) return;

  check_policy(verdict, Waiver::none, request.served);
}

Verdict check_before_bundles(const PolicySet& policies, const CheckRequest& request) {
  Verdict verdict;
  check_before_bundles(policies, request, verdict);
  return verdict;
}

std::vector<Verdict> verdicts_by_tag(const PolicySet& policies, CheckRequest request) {
  std::vector<Verdict> verdicts;
  const Verdict own = check_before_bundles(policies, request);
  if (!own.passed_protocol) return verdicts;
  for (const ZoneTable& table : own.policy().tables->all()) {
    request.tag = table.tag;
    Verdict verdict = check_before_bundles(policies, request);
    if (verdict.passed_policy && verdict.table == &table) verdicts.push_back(std::move(verdict));
  }
  return verdicts;
}

Verdict check(const PolicySet& policies, const CheckRequest& request) {
  Verdict verdict = check_before_bundles(policies, request);
  if (verdict.allowed()) check_bundle_size(verdict);
  return verdict;
}

}  // namespace idngate
