#pragma once

#include "core/bundle/draft.hpp"
#include "core/table/variants/listing.hpp"

/// The variants that a holder asks for with a name, or could ask for.
namespace idngate::bundle {

/// Names or bare labels, in either spelling.
struct WantedVariants {
  std::span<const std::string> members;
  std::span<const std::string> activated;

  /// Whether a sold name of the bundle may stand in `activated`, and then stays as it is. Frames once made
  /// members, and may name those again.
  bool may_name_members = false;

  bool empty() const { return members.empty() && activated.empty(); }
};

/// All that decides whether a variant may join a bundle: its input label, and the names with that key which
/// are not its holder's names in it. Leaving those out keeps a request for many variants linear.
std::vector<HeldName> input_and_strangers(const HeldName& input, const Holdings& holdings);

/// Adds variants to the bundle of a held name, for its holder. Each that it cannot have adds a reason to the
/// name's verdict instead.
void add_variants(const HeldName& held, const WantedVariants& wanted, Draft& draft, Verdict& own);

/// The first variants of an input label that its table calls allocatable.
std::vector<table::ListedVariant> allocatable_variants(const HeldName& input, const PolicySet& policies);

/// Keeps those of them that the holder could claim now.
void keep_available(std::vector<table::ListedVariant>& variants, const HeldName& input, const Terms& terms,
                    const Holdings& holdings);

/// The verdict on a variant as a frame or a claim spells it, before the `bundles` stage.
Verdict check_variant_name(const PolicySet& policies, std::string_view variant, std::string_view zone,
                           std::string_view tag, const Terms& terms,
                           std::span<const lists::Claim> served = {});

}  // namespace idngate::bundle
