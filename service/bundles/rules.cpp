#include "service/bundles/rules.hpp"

#include "core/check/bundle.hpp"
#include "core/check/collides.hpp"

namespace idngate::bundles {
namespace {

using table::Disposition;

/// An activated variant has no variants of its own: they are the input label's.
bool is_claimed(const HeldName& name) { return name.role != Role::activated; }

std::optional<table::VariantDisposition> variant_of(const Policy& policy, const HeldName& held,
                                                    std::u32string_view label) {
  const ZoneTable* table = policy.tables->find(held.tag);
  if (table == nullptr) return std::nullopt;
  return table::VariantGraph(*table->table, policy.variants_of(*table), code_points_of(held.label))
      .disposition_of(label);
}

/// Two registrars may use one id for different registrants, so a registrant counts only with its registrar.
bool is_same_holder(HolderRule rule, const Holder& held, const Holder& asking) {
  if (rule == HolderRule::registrar) return asking.registrar == held.registrar;
  return asking.registrant == held.registrant &&
         (asking.registrar.empty() || asking.registrar == held.registrar);
}

/// The input label decides. Otherwise a chain of allocatable variants could reach a blocked one.
bool may_join(const Verdict& verdict, const Holder& holder, const HeldName* input) {
  if (input == nullptr || !is_same_holder(verdict.policy().holder, input->holder, holder)) return false;
  const auto disposition = variant_of(verdict.policy(), *input, verdict.u_label);
  // An activated variant gets here only if it has left its bundle.
  return disposition &&
         (disposition->kind == Disposition::allocatable || disposition->kind == Disposition::activated);
}

/// Adds what is taken to the verdict. Returns the input label of the bundle to join, if there is one.
const HeldName* find_collisions(Verdict& verdict, const Holder& holder, Neighbours neighbours) {
  verdict.collisions_checked = true;
  const Reason variant_taken{ReasonCode::variant_taken,
                             "The name and a registered name are variants of each other"};
  if (const HeldName* same = find_label(neighbours, verdict.a_label())) {
    verdict.reasons.push_back({ReasonCode::name_taken, "The name is registered already"});
    if (!is_claimed(*same)) verdict.reasons.push_back(variant_taken);
    return nullptr;
  }
  const HeldName candidate{.label = std::string(verdict.a_label()), .tag = std::string(verdict.tag())};
  const HeldName* joined = nullptr;
  for (const HeldName& held : neighbours) {
    if (!collide(verdict.policy(), held, candidate)) continue;
    const HeldName* input = find_label(neighbours, held.bundle);
    if (!may_join(verdict, holder, input)) {
      verdict.reasons.push_back(variant_taken);
      return nullptr;
    }
    if (joined == nullptr) joined = input;
  }
  return joined;
}

}  // namespace

const HeldName* find_label(Neighbours neighbours, std::string_view label) {
  const auto found = std::ranges::find(neighbours, label, &HeldName::label);
  return found != neighbours.end() ? &*found : nullptr;
}

const HeldName* owner_of(const Policy& policy, Neighbours neighbours, std::string_view label) {
  if (const HeldName* own = find_label(neighbours, label)) return own;
  const Label decoded = code_points_of(label);
  const auto found = std::ranges::find_if(neighbours, [&](const HeldName& held) {
    return policy.relation->collide(party_of(policy, held.tag, code_points_of(held.label)), {decoded});
  });
  return found != neighbours.end() ? &*found : nullptr;
}

bool collide(const Policy& policy, const HeldName& one, const HeldName& other) {
  return policy.relation->collide(party_of(policy, one.tag, code_points_of(one.label)),
                                  party_of(policy, other.tag, code_points_of(other.label)));
}

void check_against(Verdict& verdict, const Holder& holder, Neighbours neighbours) {
  if (find_collisions(verdict, holder, neighbours) == nullptr && verdict.allowed())
    check_bundle_size(verdict);
}

bool is_repeated_claim(const Verdict& verdict, const Holder& holder, Neighbours neighbours) {
  const HeldName* held = find_label(neighbours, verdict.a_label());
  return held != nullptr && is_claimed(*held) && held->holder == holder &&
         verdict.policy().tables->find(held->tag) == verdict.table;
}

std::vector<HeldName> plan_claim(Verdict& verdict, const Holder& holder, Neighbours neighbours) {
  const HeldName* joined = find_collisions(verdict, holder, neighbours);
  if (!verdict.allowed()) return {};
  const std::string label(verdict.a_label());
  HeldName claimed{label,       key_of(verdict.policy(), label), label,
                   Role::input, std::string(verdict.tag()),      holder};
  if (joined != nullptr) {
    claimed.bundle = joined->label;
    claimed.role = Role::member;
    return {claimed};
  }

  // Activated variants are in the DNS, so they get rows, and stay taken if the table later drops them.
  std::vector<HeldName> rows{claimed};
  for (const table::ListedVariant& variant : variants_to_activate(verdict)) {
    if (owner_of(verdict.policy(), neighbours, variant.a_label) != nullptr) continue;
    rows.push_back({variant.a_label, claimed.key, label, Role::activated, claimed.tag, holder});
  }
  return verdict.allowed() ? rows : std::vector<HeldName>();
}

}  // namespace idngate::bundles
