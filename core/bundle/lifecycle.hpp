#pragma once

#include "core/bundle/holdings.hpp"

/// What becomes of a bundle after its claim.
namespace idngate::bundle {

enum class Refusal { none, has_members, two_holders };

struct [[nodiscard]] Plan {
  Refusal refusal = Refusal::none;
  Changes changes;
};

/// Gives every name the ids of `to` that are not empty.
Plan plan_transfer(const Bundle& bundle, const Holder& to);

/// The same for one name, unless the bundle would then have two holders under `rule`.
Plan plan_transfer_of_one(const Bundle& bundle, const HeldName& name, const Holder& to, HolderRule rule);

/// What the release of an input label does with members that were claimed separately.
enum class Members { refuse, cascade, promote };

/// Any other name leaves alone.
Plan plan_release(const Bundle& bundle, const HeldName& name, Members members);

}  // namespace idngate::bundle
