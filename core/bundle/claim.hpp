#pragma once

#include "core/bundle/draft.hpp"

namespace idngate::bundle {

struct ClaimRequest {
  CheckRequest name;
  Holder holder;
  std::span<const std::string>
      variants;            ///< Names or bare labels, in either spelling, to claim along with it.
  bool may_repeat = true;  ///< False asks whether the name is free, as a check does.
};

struct [[nodiscard]] ClaimPlan {
  Verdict verdict;  ///< If it refuses, there are no changes. If it allows with none, the claim is a repeat.
  Changes changes;
};

/// Claims a name with its activated and its requested variants, all or none.
ClaimPlan plan_claim(const ClaimRequest& request, const Holdings& holdings);

/// The same for a name alone, whose verdict has been through the stages before `bundles`.
[[nodiscard]] Changes plan_new_claim(Verdict& verdict, const Holder& holder, const Holdings& holdings);

/// Adds variants to the bundle of a held name, for its holder. Each that it cannot have adds a reason
/// instead.
void add_variants(const HeldName& held, std::span<const std::string> variants, Day at, Draft& draft,
                  Reasons& reasons);

/// The verdict on a variant as a frame or a claim spells it, before any table is chosen.
Verdict check_variant_name(const PolicySet& policies, std::string_view variant, std::string_view zone,
                           std::string_view tag, Day at);

}  // namespace idngate::bundle
