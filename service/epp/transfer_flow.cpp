// domain:transfer. Nothing is stored, because a transfer can also complete with no frame, by time-out. The
// server sends PATCH then. It is refused with:
//
//   2305   if a request or an approval would move one name away from others that its holder has claimed
//   2005   if the name is not in ACE form, and so cannot be looked up

#include "core/bundle/transfer.hpp"
#include "service/epp/flows.hpp"

namespace idngate::epp {

Outcome transfer_flow(const Command& command, const Session& session, const bundle::Holdings& held) {
  if (!command.may_move_name()) return {};
  Lookup found = look_up_name(command, session, held);
  if (found.name && !companions_of(*found.name, held).empty()) return {must_move_together()};
  return std::move(found.outcome);
}

}  // namespace idngate::epp
