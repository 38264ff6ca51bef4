#include "core/check/check.hpp"

#include "core/check/bundle.hpp"
#include "core/check/stages.hpp"

namespace idngate {
namespace {

void check_tag(const CheckRequest& request, Verdict& verdict) {
  const Policy& policy = verdict.policy();
  const bool has_tag = !request.tag.empty() && policy.tag != TagRule::ignored;
  const bool is_plain = !verdict.name.view().starts_with(ace_prefix);
  if (has_tag) verdict.table = policy.tables->find(request.tag);

  if (has_tag && verdict.table == nullptr && !policy.tables->all().empty()) {
    verdict.reasons.push_back(
        {ReasonCode::unknown_tag,
         concat("Zone ", verdict.zone->name, " has no table for the tag ", quote(request.tag))});
  } else if (is_plain && policy.ascii == AsciiRule::reject) {
    verdict.reasons.push_back(
        {ReasonCode::not_idn, concat("The label is plain ASCII, and the policy of zone ", verdict.zone->name,
                                     " takes only IDNs")});
  } else if (is_plain && has_tag && policy.ascii == AsciiRule::untagged) {
    verdict.reasons.push_back(
        {ReasonCode::not_idn, "The label is plain ASCII, so it must come without a language tag"});
  } else if (!is_plain && !has_tag && policy.tag == TagRule::required && !request.any_table) {
    verdict.reasons.push_back(
        {ReasonCode::tag_required, concat("An IDN in zone ", verdict.zone->name, " needs a language tag")});
  }
}

bool is_variant_of_reserved(const Verdict& verdict, std::u32string_view reserved) {
  const Policy& policy = verdict.policy();
  // A reserved label has no tag, so it has the variants of every table that takes it.
  const auto derives_label = [&](const ZoneTable& table) {
    return table.table->judge(reserved).is_eligible() &&
           variant_disposition(policy, &table, reserved, verdict.u_label);
  };
  return variant_disposition(policy, verdict.table, verdict.u_label, reserved) ||
         std::ranges::any_of(policy.tables->all(), derives_label);
}

void check_reserved(Verdict& verdict) {
  const Policy& policy = verdict.policy();
  if (policy.reserved->empty()) return;
  const auto [first, last] = policy.reserved->equal_range(policy.keys->key_of(verdict.u_label));
  if (std::any_of(first, last, [&](const auto& item) { return item.second == verdict.u_label.view(); })) {
    verdict.reasons.push_back({ReasonCode::reserved, "The registry has reserved this label"});
  } else if (std::any_of(first, last,
                         [&](const auto& item) { return is_variant_of_reserved(verdict, item.second); })) {
    verdict.reasons.push_back(
        {ReasonCode::reserved, "The label is a variant of one that the registry has reserved"});
  }
}

}  // namespace

Verdict check_before_bundles(const PolicySet& policies, const CheckRequest& request) {
  Verdict verdict;
  check_name(policies, request, verdict);
  if (!verdict.reasons.empty()) return verdict;
  verdict.passed_protocol = true;
  if (verdict.policy().has_variants()) verdict.variant_key = verdict.policy().keys->key_of(verdict.u_label);

  check_tag(request, verdict);
  if (!verdict.reasons.empty()) return verdict;

  check_tables(request.at, verdict);
  check_label_rules(verdict.policy().rules, verdict.u_label, verdict.reasons);
  if (!verdict.reasons.empty()) return verdict;
  verdict.passed_policy = true;

  check_reserved(verdict);
  return verdict;
}

Verdict check(const PolicySet& policies, const CheckRequest& request) {
  Verdict verdict = check_before_bundles(policies, request);
  if (verdict.allowed()) check_bundle_size(verdict);
  return verdict;
}

}  // namespace idngate
