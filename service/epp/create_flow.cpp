// domain:create. It is refused with:
//
//   the verdict's code   if the name or a related name is refused, or one of its spellings is another name
//   2306                 if it asks for a variant that it cannot have
//   2003                 if it claims, and has no registrant where the zone needs one
//   2005                 if it claims, and its registrant is no valid id

#include "core/bundle/admission.hpp"
#include "core/bundle/claim.hpp"
#include "core/check/check.hpp"
#include "service/epp/flows.hpp"

namespace idngate::epp {

using namespace bundle;

Outcome create_flow(const Command& command, const Session& session, const Holdings& held) {
  Outcome outcome;
  Holder holder = holder_in(command, session);

  // The names of one frame have one holder, even where the frame does not say who.
  if (!session.claims && holder.registrant.empty()) holder.registrant = unnamed_id;
  Draft draft(held);
  const auto plan = [&](const CheckRequest& name, const WantedVariants& variants,
                        const std::optional<CommitWindow>& window) {
    ClaimPlan claim = plan_claim(
        {name, holder, variants, /*may_repeat=*/session.claims, session.unsold.has_value(), window}, draft);
    for (Change& change : claim.changes) draft.add(std::move(change));
    outcome.verdicts.push_back(std::move(claim.verdict));
  };
  plan(request_for_name(command, session),
       {.activated = command.variants, .may_name_members = session.may_name_members && !session.unsold},
       session.unsold);
  // A server that does not know the extension has inserted no related name, so none is freed as a leftover.
  // A notice without a checksum names no label, so each name must know which the others have used.
  std::vector<lists::Claim> served;
  for (const Command::Related& related : command.related) {
    std::ranges::copy_if(outcome.verdicts.back().claims, std::back_inserter(served),
                         [](const lists::Claim& claim) { return claim.validator != lists::tmch; });
    plan({.name = related.name,
          .tag = related.tag,
          .terms = outcome.verdicts[0].terms,
          .convert = session.convert,
          .served = served},
         {}, std::nullopt);
  }

  if (outcome.code(command.verb) != 1000) return outcome;
  for (const Verdict& verdict : session.claims ? outcome.verdicts : std::span<const Verdict>()) {
    const HolderRule rule = verdict.zone != nullptr ? verdict.policy().holder : HolderRule::registrar;
    if (std::optional<Fault> fault = fault_of_registrant(holder.registrant, rule)) return {std::move(fault)};
  }
  outcome.changes = std::move(draft).changes();
  return outcome;
}

}  // namespace idngate::epp
