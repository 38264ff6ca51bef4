#include "core/bundle/admission.hpp"

#include "core/check/bundle.hpp"
#include "core/check/check.hpp"
#include "core/check/stages.hpp"

namespace idngate::bundle {
namespace {

using table::Disposition;
using table::Repertoire;

/// The input label decides. Otherwise a chain of allocatable variants could reach a blocked one.
bool is_allocatable(const Verdict& verdict, const HeldName& input, const Zone& zone, Repertoire repertoire) {
  const Policy& policy = *zone.policy;
  const bool borrows_table = input.tag.empty() && verdict.table != nullptr;
  const ZoneTable* table = borrows_table ? verdict.table : policy.tables->find(input.tag);
  if (table == nullptr && !input.tag.empty()) return false;
  const table::VariantSettings& settings =
      table == nullptr ? policy.variants : (borrows_table ? verdict.policy() : policy).variants_of(*table);
  if (settings.mode == table::VariantMode::block) return false;
  if (input.label == verdict.a_label()) return true;
  if (settings.mode == table::VariantMode::allocatable) {
    const Label label = code_points_of(input.label);
    return repertoire == Repertoire::binds &&
           collides(zone, party_of(policy, input.tag, label), *verdict.zone, party_of(verdict));
  }
  if (table == nullptr) return false;
  const auto disposition = table::VariantGraph(*table->table, settings, code_points_of(input.label))
                               .disposition_of(verdict.u_label, repertoire);
  // An activated variant gets here only if it has left its bundle, or is in another zone.
  return disposition &&
         (disposition->kind == Disposition::allocatable || disposition->kind == Disposition::activated);
}

/// Gives the input label of the bundle that the name joins, or nothing if it collides with no held name. The
/// first colliding name picks the bundle. If the holder may not join that one, or a later colliding name is
/// in another, the verdict is refused.
std::optional<HeldName> find_bundle(Verdict& verdict, const Holder& holder, const Holdings& holdings,
                                    Repertoire repertoire) {
  verdict.collisions_checked = holdings.knows_held_names();
  if (const std::optional<HeldName> same = holdings.find(verdict.zone->name, verdict.a_label())) {
    verdict.reasons.push_back({ReasonCode::name_taken, "The name is registered already"});
    if (same->role == Role::activated) verdict.reasons.push_back(variant_taken());
    return std::nullopt;
  }
  const auto may_join = [&](const HeldName& input) {
    const Zone* zone = holdings.policies().find(input.zone);
    return !input.is_prepared && !input.lacks_sold_name && zone != nullptr &&
           zone->set == verdict.zone->set && is_same_holder(verdict.policy().holder, input.holder, holder) &&
           is_allocatable(verdict, input, *zone, repertoire);
  };
  std::optional<HeldName> input;
  // After a change of `variants.holder`, one bundle can have two holders.
  const auto is_with_input = [&](const HeldName& held) {
    return input && held.bundle == input->bundle &&
           have_one_holder(verdict.policy().holder, held.holder, input->holder);
  };
  for (const HeldName& held : holdings.neighbours(*verdict.zone, verdict.u_label)) {
    if (is_with_input(held) || !holdings.collides(held, *verdict.zone, party_of(verdict))) continue;
    if (!input) {
      input = held.role == Role::input ? held : holdings.bundle(held.bundle).at(0);
      if (may_join(*input) && is_with_input(held)) continue;
    }
    verdict.reasons.push_back(variant_taken());
    verdict.collides_with = held.name();
    return std::nullopt;
  }
  return input;
}

/// Lifts the refusal if the label is an allocatable variant of the holder's, such as the Latin mët of мёт.
std::optional<HeldName> admit_outside_repertoires(Verdict& verdict, const Holder& holder,
                                                  const Holdings& holdings,
                                                  std::span<const lists::Claim> served) {
  if (!is_outside_every_repertoire(verdict.policy(), verdict.u_label)) return std::nullopt;
  Verdict lifted = verdict;
  lifted.table = nullptr;
  std::optional<HeldName> input = find_bundle(lifted, holder, holdings, Repertoire::may_be_left);
  if (!input || input->zone != verdict.zone->name) return std::nullopt;
  lifted.table = verdict.policy().tables->find(input->tag);
  check_policy(lifted, Waiver::repertoire, served);
  verdict = std::move(lifted);
  return verdict.allowed() ? input : std::nullopt;
}

}  // namespace

bool is_refused_for_repertoire_alone(const Verdict& verdict) {
  return !verdict.reasons.empty() && std::ranges::all_of(verdict.reasons, [](const Reason& reason) {
    return reason.code == ReasonCode::not_in_table || reason.code == ReasonCode::mixed_tables;
  });
}

Reason variant_taken() {
  return {ReasonCode::variant_taken, "The name and a registered name are variants of each other"};
}

bool depends_on_holdings(const Verdict& verdict, const Holder& holder) {
  return verdict.variant_key &&
         (verdict.allowed() || (holder != Holder() && is_refused_for_repertoire_alone(verdict)));
}

std::optional<HeldName> admit(Verdict& verdict, const Holder& holder, const Holdings& holdings,
                              std::span<const lists::Claim> served) {
  if (verdict.allowed()) return find_bundle(verdict, holder, holdings, Repertoire::binds);
  if (!depends_on_holdings(verdict, holder)) return std::nullopt;
  return admit_outside_repertoires(verdict, holder, holdings, served);
}

HeldName held_name_of(const Verdict& verdict, const Holder& holder, Role role, Position bundle) {
  return {.zone = verdict.zone->name,
          .label = std::string(verdict.a_label()),
          .role = role,
          .tag = std::string(verdict.tag()),
          .holder = holder,
          .bundle = bundle};
}

void finish_check(Verdict& verdict, const Holder& holder, const Holdings& holdings) {
  if (depends_on_holdings(verdict, holder) && !admit(verdict, holder, holdings) && verdict.allowed())
    check_bundle_size(verdict);
}

}  // namespace idngate::bundle
