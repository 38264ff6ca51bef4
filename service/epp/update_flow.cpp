// domain:update. One that says nothing of the registrant, tags, spellings or variants gets 1000, and so does
// a new registrant for a name that is not held. Any other is refused with:
//
//   the verdict's code   if the name fails under a tag that the frame gives, or a spelling is another name
//   2400                 if it adds variants and there is no store, which alone knows the name's table
//   2303                 if it changes the variants of a name that is not held
//   2201                 if another registrar holds the name
//   2003, 2005           if the new registrant is empty where the zone needs one, or is no valid id
//   2305                 if colliding names that were claimed separately would get two holders
//   2306                 if it adds a variant that it cannot have, removes one that it does not have,
//                        or gives a tag under which it would collide with another holder's name

#include "core/bundle/claim.hpp"
#include "core/bundle/transfer.hpp"
#include "core/check/check.hpp"
#include "service/epp/flows.hpp"

namespace idngate::epp {
namespace {

using namespace bundle;

/// One that is not held is gone already, so a repeat does no harm.
void remove_variants(const HeldName& name, std::span<const std::string> variants, const Terms& terms,
                     Draft& draft, Reasons& reasons) {
  for (const std::string& variant : variants) {
    const Verdict verdict = check_variant_name(draft.policies(), variant, name.zone, {}, terms);
    const std::optional<HeldName> member = draft.find(verdict.zone_name(), verdict.a_label());
    if (!member) continue;
    if (member->bundle == name.bundle && member->role != Role::input && member->id != name.id) {
      draft.add({Action::release, *member});
    } else {
      reasons.push_back({ReasonCode::variant_not_allocatable,
                         concat(quote(variant), " is not a variant that this name has")});
    }
  }
}

std::optional<Fault> change_registrant(const HeldName& name, const std::string& registrant, Draft& draft) {
  if (std::optional<Fault> fault = fault_of_registrant(registrant, draft.holder_rule(name.zone)))
    return fault;
  Plan plan =
      plan_transfer(name, {{.registrant = registrant}, Reach::name_and_activated, registrant.empty()}, draft);
  if (plan.refusal != Refusal::none)
    return Fault{2305,
                 "The name has variants that were registered separately, and they must keep one holder"};
  draft.adopt(std::move(plan.changes));
  return std::nullopt;
}

bool is_new_tag(const HeldName& name, const Verdict& verdict) {
  return verdict.table != nullptr && verdict.tag() != name.tag &&
         verdict.policy().scope == collision::Scope::table;
}

/// Under `variants.scope` `table`, another table can make the name collide with someone else's.
std::optional<Fault> change_tag(const HeldName& name, const Verdict& verdict, Draft& draft) {
  if (!is_new_tag(name, verdict)) return std::nullopt;
  Plan plan = plan_retag(name, verdict, draft);
  if (plan.refusal != Refusal::none)
    return Fault{2306, "Under that table the name would be a variant of a registered name"};
  draft.adopt(std::move(plan.changes));
  return std::nullopt;
}

/// The name is sold, so policy has a say only on what the frame says of it.
Verdict check_sold_name(const Command& command, const Session& session, const PolicySet& policies) {
  Verdict verdict = check_before_bundles(policies, request_for_name(command, session));
  if (verdict.zone == nullptr || verdict.name.empty() || verdict.has(ReasonCode::uname_mismatch) ||
      (!command.tag.empty() && !verdict.passed_policy))
    return verdict;
  verdict.reasons.clear();
  verdict.passed_policy = true;
  return verdict;
}

Fault fault_of_unheld_name(const Holdings& held) {
  if (held.knows_held_names()) return {2303, "The name has not been claimed"};
  return {2400, "The variants of an update cannot be checked without a bundle store"};
}

}  // namespace

Outcome update_flow(const Command& command, const Session& session, const Holdings& held) {
  const bool changes_variants = !command.variants.empty() || (!command.removed_variants.empty() &&
                                                              (session.claims || command.new_registrant));
  Outcome outcome;
  if (changes_variants || !command.tag.empty() || !command.spellings.empty())
    outcome.verdicts.push_back(check_sold_name(command, session, held.policies()));
  if (outcome.code(command.verb) != 1000 ||
      (!changes_variants && !command.new_registrant && command.tag.empty()))
    return outcome;

  Lookup found = look_up_name(command, session, held);
  if (!found.name) {
    if (command.variants.empty() && !(changes_variants && session.claims))
      return outcome.verdicts.empty() ? std::move(found.outcome) : std::move(outcome);
    return {fault_of_unheld_name(held)};
  }
  const HeldName& name = *found.name;
  if (!changes_variants && !command.new_registrant && !is_new_tag(name, outcome.verdicts[0])) return outcome;
  if (!session.registrar.empty() && session.registrar != name.holder.registrar)
    return {Fault{2201, "Another registrar holds the name"}};

  // A variant that goes does not hinder a new registrant, and one that comes gets the new one.
  Draft draft(held);
  const auto current = [&] { return draft.find(name.zone, name.label).value(); };
  if (changes_variants)
    remove_variants(name, command.removed_variants, session.terms, draft, outcome.verdicts[0].reasons);
  std::optional<Fault> fault;
  if (!command.tag.empty()) fault = change_tag(name, outcome.verdicts[0], draft);
  if (!fault && command.new_registrant) fault = change_registrant(current(), *command.new_registrant, draft);
  if (fault) return {std::move(fault)};
  if (changes_variants) {
    Verdict& verdict = outcome.verdicts[0];
    verdict.table = verdict.policy().table_of(current().tag, verdict.u_label);
    verdict.collisions_checked = true;
    add_variants(current(), {.activated = command.variants, .may_name_members = session.may_name_members},
                 draft, verdict);
  }
  if (draft.changes().empty()) draft.adopt(plan_renewal(held.bundle(name.bundle)));
  if (session.claims && outcome.code(command.verb) == 1000)
    outcome.changes = changes_variants ? with_lifted_lists(std::move(draft).changes(), outcome.verdicts[0])
                                       : std::move(draft).changes();
  return outcome;
}

}  // namespace idngate::epp
