#pragma once

#include "core/bundle/lifecycle.hpp"

/// Changes of holder. Colliding names that have one holder keep one, also where a change of rules or an
/// import has left them in two bundles.
namespace idngate::bundle {

/// Which names of the bundle get the new holder.
enum class Reach {
  bundle,
  name,
  name_and_activated,  ///< Activated variants belong to the input label, so they follow only that.
};

struct TransferRequest {
  Holder to;  ///< An empty id stays as it is.
  Reach reach = Reach::bundle;
  bool drops_registrant = false;
};

Plan plan_transfer(const HeldName& name, const TransferRequest& request, const Holdings& holdings);

/// Makes one bundle of the name's and of all that are tied to it by colliding names with one holder. The
/// oldest input label stays, and the others become members.
[[nodiscard]] Changes plan_merge(const HeldName& name, const Holdings& holdings);

/// Whether the name cannot go to another registrar alone: its holder has claimed others that collide with it.
bool has_companions(const HeldName& name, const Holdings& holdings);

}  // namespace idngate::bundle
