#pragma once

#include "core/bundle/holdings.hpp"

/// Whether a name may be had beside those that are held.
namespace idngate::bundle {

Reason variant_taken();

bool is_refused_for_repertoire_alone(const Verdict& verdict);

/// Whether the held names can change this verdict: by refusing it, or by giving the holder a variant that no
/// table takes.
bool depends_on_holdings(const Verdict& verdict, const Holder& holder);

/// The `bundles` stage, but for the bundle's size. Returns the input label of the bundle that the name would
/// join. Without one, an allowed name begins a bundle. `served` is as in CheckRequest.
std::optional<HeldName> admit(Verdict& verdict, const Holder& holder, const Holdings& holdings,
                              std::span<const lists::Claim> served = {});

/// An allowed name as it is to be held. Without a `bundle` it begins one.
HeldName held_name_of(const Verdict& verdict, const Holder& holder, Role role, Position bundle);

/// The whole `bundles` stage of a check, which in a zone without variants is nothing.
void finish_check(Verdict& verdict, const Holder& holder, const Holdings& holdings);

}  // namespace idngate::bundle
