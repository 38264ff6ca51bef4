#include "core/bundle/variants.hpp"

#include "core/bundle/admission.hpp"
#include "core/bundle/given_holdings.hpp"
#include "core/check/check.hpp"
#include "core/check/list_stage.hpp"
#include "core/idna/mapping.hpp"

namespace idngate::bundle {
namespace {

class VariantAdder {
 public:
  VariantAdder(const HeldName& held, Draft& draft, Verdict& own)
      : held_(held),
        input_(draft.bundle(held.bundle).at(0)),
        nearby_(draft.policies(), input_and_strangers(input_, draft)),
        draft_(draft),
        own_(own) {}

  void add(const std::string& variant, Role role, bool may_be_member) {
    Verdict verdict =
        check_variant_name(draft_.policies(), variant, held_.zone, held_.tag, own_.terms, own_.claims);
    std::optional<HeldName> same = draft_.find(verdict.zone_name(), verdict.a_label());
    if (!same || same->bundle != held_.bundle) return add_new(variant, role, verdict);
    if (same->id == held_.id || (same->role == Role::activated) == (role == Role::activated)) return;

    if (role == Role::activated) {
      // The registry would later remove it as a variant, and so free a sold name.
      if (!may_be_member) refuse(variant, " is a registered name of its own, and cannot be activated");
    } else if (input_.is_prepared) {
      refuse(variant, " cannot be claimed while its bundle changes holder");
    } else {
      sell_activated(variant, std::move(*same), verdict);
    }
  }

 private:
  /// It is in its bundle already, so only today's policy can stand in the way.
  void sell_activated(const std::string& variant, HeldName name, Verdict& verdict) {
    if (is_refused_for_repertoire_alone(verdict)) {
      verdict.table = verdict.policy().tables->find(name.tag);
      check_policy(verdict, Waiver::repertoire, own_.claims);
    }
    if (!verdict.allowed()) return refuse(variant, concat(" is refused: ", verdict.reasons[0].message));
    take_over_list_matches(verdict, own_);
    name.role = Role::member;
    name.holder = held_.holder;
    draft_.add({Action::claim, std::move(name)});
  }

  void add_new(const std::string& variant, Role role, Verdict& verdict) {
    const std::optional<HeldName> input = admit(verdict, held_.holder, nearby_, own_.claims);
    if (input && input->bundle == held_.bundle) {
      draft_.add({role == Role::activated ? Action::activate : Action::claim,
                  held_name_of(verdict, held_.holder, role, held_.bundle)});
      take_over_list_matches(verdict, own_);
    } else if (verdict.allowed() || verdict.has(ReasonCode::variant_taken)) {
      refuse(variant, " is not a free, allocatable variant of the name");
    } else {
      refuse(variant, concat(" is refused: ", verdict.reasons[0].message));
    }
  }

  void refuse(const std::string& variant, std::string_view complaint) {
    own_.reasons.push_back({ReasonCode::variant_not_allocatable, concat(quote(variant), complaint)});
  }

  const HeldName& held_;
  const HeldName input_;
  const GivenHoldings nearby_;
  Draft& draft_;
  Verdict& own_;
};

}  // namespace

std::vector<HeldName> input_and_strangers(const HeldName& input, const Holdings& holdings) {
  std::vector<HeldName> names;
  if (const Zone* zone = holdings.policies().find(input.zone))
    names = holdings.neighbours(*zone, code_points_of(input.label));
  std::erase_if(names, [&](const HeldName& name) {
    return name.bundle == input.bundle &&
           have_one_holder(holdings.holder_rule(name.zone), name.holder, input.holder);
  });
  names.push_back(input);
  return names;
}

void add_variants(const HeldName& held, const WantedVariants& wanted, Draft& draft, Verdict& own) {
  VariantAdder adder(held, draft, own);
  for (const std::string& variant : wanted.members) adder.add(variant, Role::member, true);
  for (const std::string& variant : wanted.activated)
    adder.add(variant, Role::activated, wanted.may_name_members);
}

Verdict check_variant_name(const PolicySet& policies, std::string_view variant, std::string_view zone,
                           std::string_view tag, const Terms& terms, std::span<const lists::Claim> served) {
  const bool is_bare = !contains(idna::tidy_typed_name(variant), U'.');
  const std::string name = is_bare ? concat(variant, '.', zone) : std::string(variant);
  CheckRequest request{name, tag, terms, /*convert=*/true, /*any_table=*/true};
  request.served = served;
  // A variant has no tag of its own. It gets the bundle's where that table takes it, or else any that does.
  Verdict verdict = check_before_bundles(policies, request);
  if (verdict.passed_policy || tag.empty()) return verdict;
  request.tag = {};
  return check_before_bundles(policies, request);
}

std::vector<table::ListedVariant> allocatable_variants(const HeldName& input, const PolicySet& policies) {
  constexpr std::size_t most_listed = 25;
  const Zone* zone = policies.find(input.zone);
  const ZoneTable* table = zone != nullptr ? zone->policy->tables->find(input.tag) : nullptr;
  if (table == nullptr) return {};
  const table::VariantGraph graph(*table->table, zone->policy->variants_of(*table),
                                  code_points_of(input.label));
  return list_variants(graph, most_listed, "allocatable").variants;
}

void keep_available(std::vector<table::ListedVariant>& variants, const HeldName& input, const Terms& terms,
                    const Holdings& holdings) {
  std::erase_if(variants, [&](const table::ListedVariant& variant) {
    Verdict verdict = check_variant_name(holdings.policies(), variant.a_label, input.zone, input.tag,
                                         terms.without_notices());
    return !admit(verdict, input.holder, holdings);
  });
}

}  // namespace idngate::bundle
