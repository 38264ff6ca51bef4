// domain:update. One that says nothing of tags, spellings or variants gets 1000. Any other is refused with:
//
//   the verdict's code   if the name fails under a tag that the frame gives, or a spelling is another name
//   2400                 if it adds variants and there is no store, which alone knows the name's table
//   2303                 if the name is not held
//   2201                 if another registrar holds it
//   2306                 if it adds a variant that it cannot have, or removes a name that is no variant of
//   this one

#include "core/bundle/claim.hpp"
#include "core/bundle/lifecycle.hpp"
#include "core/check/check.hpp"
#include "service/epp/flows.hpp"

namespace idngate::epp {
namespace {

using namespace bundle;

/// One that is not held is gone already, so a repeat does no harm.
void remove_variants(const HeldName& name, std::span<const std::string> variants, Day at, Draft& draft,
                     Reasons& reasons) {
  for (const std::string& variant : variants) {
    const Verdict verdict = check_variant_name(draft.policies(), variant, name.zone, {}, at);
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

}  // namespace

Outcome update_flow(const Command& command, const Session& session, const Holdings& held) {
  const bool changes_bundle =
      !command.variants.empty() || (session.claims && !command.removed_variants.empty());
  if (!changes_bundle && command.tag.empty() && command.spellings.empty()) return {};

  // The name is sold, so policy has a say only on what the frame says of it.
  Outcome outcome{.verdicts = {check_before_bundles(held.policies(), request_for_name(command, session))}};
  Verdict& verdict = outcome.verdicts[0];
  if (verdict.zone == nullptr || verdict.name.empty() || verdict.has(ReasonCode::uname_mismatch) ||
      (!command.tag.empty() && !verdict.passed_policy))
    return outcome;
  verdict.reasons.clear();
  verdict.passed_policy = true;
  if (!changes_bundle) return outcome;

  if (!held.is_of_a_store())
    return {Fault{2400, "The variants of an update cannot be checked without a bundle store"}};
  const std::optional<HeldName> name = held.find(verdict.zone->name, verdict.a_label());
  if (!name) return {Fault{2303, "The name has not been claimed"}};
  if (!session.registrar.empty() && session.registrar != name->holder.registrar)
    return {Fault{2201, "Another registrar holds the name"}};
  verdict.table = verdict.policy().tables->find(name->tag);
  verdict.collisions_checked = true;

  Draft draft(held);
  remove_variants(*name, command.removed_variants, session.at, draft, verdict.reasons);
  add_variants(*name, command.variants, session.at, draft, verdict.reasons);
  if (session.claims && verdict.allowed()) outcome.changes = std::move(draft).changes();
  return outcome;
}

}  // namespace idngate::epp
