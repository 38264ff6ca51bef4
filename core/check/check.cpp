#include "core/check/check.hpp"

#include "core/check/bundle.hpp"
#include "core/check/list_stage.hpp"
#include "core/check/stages.hpp"

namespace idngate {
namespace {

void check_tag_of_plain_label(bool has_tag, Verdict& verdict) {
  const Policy& policy = verdict.policy();
  const ZoneTable* ascii_table = policy.ascii_tag.empty() ? nullptr : policy.tables->find(policy.ascii_tag);
  if (policy.ascii == AsciiRule::reject) {
    verdict.reasons.push_back(
        {ReasonCode::not_idn, concat("The label is plain ASCII, and the policy of zone ", verdict.zone->name,
                                     " takes only IDNs")});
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

void check_before_bundles(const PolicySet& policies, const CheckRequest& request, Verdict& verdict) {
  verdict.terms = request.terms;
  check_name(policies, request, verdict);
  if (!verdict.reasons.empty()) return;
  verdict.passed_protocol = true;
  if (verdict.policy().has_variants())
    verdict.variant_key = verdict.policy().relation->keys().key_of(verdict.u_label);

  check_tag(request, verdict);
  if (!verdict.reasons.empty()) return;

  if (const Period& period = verdict.policy().period; !period.contains(request.terms.at))
    check_period(period, "Zone", verdict.zone->name, request.terms.at, verdict.reasons);
  check_tables(request.terms.at, verdict);
  check_label_rules(*verdict.zone, verdict.table, verdict.u_label, verdict.reasons);
  if (!verdict.reasons.empty()) return;
  verdict.passed_policy = true;

  check_lists(verdict, request.served);
}

Verdict check_before_bundles(const PolicySet& policies, const CheckRequest& request) {
  Verdict verdict;
  check_before_bundles(policies, request, verdict);
  return verdict;
}

Verdict check(const PolicySet& policies, const CheckRequest& request) {
  Verdict verdict = check_before_bundles(policies, request);
  if (verdict.allowed()) check_bundle_size(verdict);
  return verdict;
}

}  // namespace idngate
