// domain:delete. Nothing is freed, because the name can be restored until the server purges it. The server
// sends DELETE then. It is refused with:
//
//   2305   if the name is an input label that has members
//   2005   if the name is not in ACE form, and so cannot be looked up

#include "core/bundle/lifecycle.hpp"
#include "service/epp/flows.hpp"

namespace idngate::epp {

Outcome delete_flow(const Command& command, const Session& session, const bundle::Holdings& held) {
  Lookup found = look_up_name(command, session, held);
  if (found.name &&
      plan_release(held.bundle(found.name->bundle), *found.name, bundle::Members::refuse).refusal ==
          bundle::Refusal::has_members)
    return {Fault{2305, "The name has variants that were registered separately, and they must go first"}};
  return std::move(found.outcome);
}

}  // namespace idngate::epp
