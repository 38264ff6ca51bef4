#pragma once

#include <span>

#include "core/check/verdict.hpp"
#include "service/bundles/held_name.hpp"

/// Who may have which name. These rules know no database: `neighbours` are the rows that have a name's
/// variant key, oldest first.
namespace idngate::bundles {

using Neighbours = std::span<const HeldName>;

const HeldName* find_label(Neighbours neighbours, std::string_view label);

/// The row by which a label belongs to a bundle: its own, or that of the oldest name that it is a variant of.
const HeldName* owner_of(const Policy& policy, Neighbours neighbours, std::string_view label);

/// Whether either of two claimed names is a variant of the other.
bool collide(const Policy& policy, const HeldName& one, const HeldName& other);

/// The `bundles` stage, for an allowed name. Adds `name_taken`, `variant_taken` or `bundle_too_large`.
void check_against(Verdict& verdict, const Holder& holder, Neighbours neighbours);

/// Whether the name is held by just this claim.
bool is_repeated_claim(const Verdict& verdict, const Holder& holder, Neighbours neighbours);

/// The rows that record a claim on an allowed name. If it is refused there are none, and the verdict says
/// why.
std::vector<HeldName> plan_claim(Verdict& verdict, const Holder& holder, Neighbours neighbours);

}  // namespace idngate::bundles
