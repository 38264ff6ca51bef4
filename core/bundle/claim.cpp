#include "core/bundle/claim.hpp"

#include "core/bundle/admission.hpp"
#include "core/bundle/conflicts.hpp"
#include "core/bundle/given_holdings.hpp"
#include "core/bundle/lifecycle.hpp"
#include "core/check/bundle.hpp"
#include "core/check/check.hpp"
#include "core/check/list_stage.hpp"

namespace idngate::bundle {
namespace {

/// `own` gets what the lists say of a variant that passes.
bool may_activate(Verdict& own, const table::ListedVariant& variant, std::span<const HeldName> neighbours,
                  const Holdings& holdings) {
  const Zone& zone = *own.zone;
  const collision::Party party{variant.u_label, own.table->table.get()};
  Verdict verdict;
  verdict.u_label.append(variant.u_label);
  verdict.zone = &zone;
  verdict.table = own.table;
  verdict.terms = own.terms;
  verdict.name.append(variant.a_label);
  // Releasing a reserved name releases its variants. A name that is not reserved releases nothing.
  if (own.terms.lifts(lists::reserved_name) && !contains(own.lifted, lists::reserved_name))
    verdict.terms = own.terms.lifting(lists::lists_to_lift(own.terms.lists->allow, false));
  check_policy(verdict, Waiver::repertoire, own.claims);
  const auto stands_in_the_way = [&](const HeldName& held) {
    return (held.zone == zone.name && held.label == variant.a_label) || holdings.collides(held, zone, party);
  };
  if (!verdict.allowed() || std::ranges::any_of(neighbours, stands_in_the_way)) return false;
  take_over_list_matches(verdict, own);
  return true;
}

/// Only a tag that today's policy takes as another table makes it another claim.
bool is_repeat(const ClaimRequest& request, const Verdict& verdict, const HeldName& held) {
  const Holder& asking = request.holder;
  const bool has_other_tag = !request.name.tag.empty() && verdict.passed_policy && verdict.table != nullptr &&
                             verdict.policy().tag != TagRule::ignored &&
                             !lacks_table(verdict.policy(), held.tag, verdict.u_label) &&
                             verdict.policy().table_of(held.tag, verdict.u_label) != verdict.table;
  return held.role != Role::activated && held.holder.registrar == asking.registrar &&
         (asking.registrant.empty() || asking.registrant == held.holder.registrant) && !has_other_tag &&
         !verdict.has(ReasonCode::uname_mismatch);
}

void allow_repeat(Verdict& verdict, const HeldName& held) {
  verdict.reasons.clear();
  verdict.passed_policy = verdict.collisions_checked = true;
  verdict.table = verdict.zone != nullptr ? verdict.policy().tables->find(held.tag) : nullptr;
}

/// The registry has just inserted the name, so whatever transaction made the earlier claim has not sold it.
/// But this request may be a late one, from before a sale. It is not if the bundle is older than the window.
bool is_leftover(const ClaimRequest& request, const Verdict& verdict, const HeldName& held,
                 const Bundle& bundle) {
  // A unique index that does not fold letter case would let NAME in beside a sold name.
  return request.is_unsold && request.window && held.role != Role::activated &&
         request.name.name == verdict.name.view() && request.window->wait_for(bundle.at(0), 1) == 0;
}

/// A repeat that is going to be a sale must pass today's policy and today's collisions.
void judge_repeat(Verdict& verdict, const HeldName& held, const Bundle& bundle, const Holdings& holdings) {
  if (!verdict.allowed() && held.role == Role::member) {
    // It may be a variant outside every repertoire.
    admit(verdict, held.holder, GivenHoldings(holdings.policies(), {bundle.at(0)}));
  }
  if (verdict.allowed() && !rivals_of(held, holdings).empty()) verdict.reasons.push_back(variant_taken());
  verdict.collisions_checked = verdict.passed_policy;
}

/// The claim of the name itself.
void claim_name(const ClaimRequest& request, Verdict& verdict, Draft& draft) {
  const std::optional<HeldName> held = draft.find(verdict.zone_name(), verdict.a_label());
  const Bundle bundle = held ? draft.bundle(held->bundle) : Bundle();
  if (held && is_leftover(request, verdict, *held, bundle)) {
    draft.adopt(plan_release(bundle, *held, Members::promote).changes);
  } else if (held && request.may_repeat && !bundle.at(0).is_prepared && is_repeat(request, verdict, *held)) {
    request.is_unsold ? judge_repeat(verdict, *held, bundle, draft) : allow_repeat(verdict, *held);
    return draft.adopt(plan_renewal(bundle));
  }
  for (Change& change : plan_new_claim(verdict, request.holder, draft)) draft.add(std::move(change));
}

}  // namespace

bool ClaimPlan::is_new() const {
  return std::ranges::any_of(changes, [](const Change& change) {
    return change.action == Action::claim || change.action == Action::activate;
  });
}

Changes with_lifted_lists(Changes changes, const Verdict& verdict) {
  std::vector<std::string_view> named = verdict.lifted;
  std::erase(named, lists::reserved_name);
  for (Change& change : changes) {
    if (change.action == Action::claim || change.action == Action::activate) change.lifted = join(named, ",");
  }
  return changes;
}

Changes plan_new_claim(Verdict& verdict, const Holder& holder, const Holdings& holdings) {
  const std::optional<HeldName> input = admit(verdict, holder, holdings);
  if (!verdict.allowed()) return {};
  Changes changes;
  changes.push_back({Action::claim, held_name_of(verdict, holder, input ? Role::member : Role::input,
                                                 input ? input->bundle : 0)});
  if (input) return changes;

  // Activated variants are in the DNS, so they are held, and stay taken if the table later drops them.
  const std::vector<table::ListedVariant> variants = variants_to_activate(verdict);
  if (!verdict.allowed()) return {};
  if (variants.empty()) return changes;
  const std::vector<HeldName> neighbours = holdings.neighbours(*verdict.zone, verdict.u_label);
  HeldName activated = changes[0].name;
  activated.role = Role::activated;
  activated.bundle = holdings.position() + 1;
  for (const table::ListedVariant& variant : variants) {
    activated.label = variant.a_label;
    if (may_activate(verdict, variant, neighbours, holdings))
      changes.push_back({Action::activate, activated});
  }
  return changes;
}

Changes plan_claim(const ClaimRequest& request, Verdict& verdict, const Holdings& holdings) {
  Draft draft(holdings);
  claim_name(request, verdict, draft);
  if (verdict.allowed() && !request.variants.empty())
    add_variants(draft.find(verdict.zone_name(), verdict.a_label()).value(), request.variants, draft,
                 verdict);
  return verdict.allowed() ? with_lifted_lists(std::move(draft).changes(), verdict) : Changes();
}

ClaimPlan plan_claim(const ClaimRequest& request, const Holdings& holdings) {
  ClaimPlan plan{check_before_bundles(holdings.policies(), request.name)};
  plan.changes = plan_claim(request, plan.verdict, holdings);
  return plan;
}

}  // namespace idngate::bundle
