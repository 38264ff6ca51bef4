#include "service/epp/flows.hpp"

#include "core/bundle/admission.hpp"
#include "core/check/bundle.hpp"
#include "core/check/check.hpp"

namespace idngate::epp {

int Outcome::code(Verb verb) const {
  if (fault) return fault->code;
  const auto refused = std::ranges::find_if_not(verdicts, &Verdict::allowed);
  return verb == Verb::check || refused == verdicts.end() ? 1000 : refused->epp_code();
}

CheckRequest request_for_name(const Command& command, const Session& session) {
  return {.name = command.names[0],
          .tag = command.tag,
          .at = session.at,
          .convert = session.convert,
          .spellings = command.spellings};
}

Outcome run_flow(const Command& command, const Session& session, const bundle::Holdings& held) {
  if (command.fault) return {command.fault};
  if (command.verb == Verb::check) return check_flow(command, session, held);
  return command.verb == Verb::create ? create_flow(command, session, held)
                                      : update_flow(command, session, held);
}

Needs needs_of(const Command& command, const Session& session, const PolicySet& policies) {
  if (command.fault) return {};
  if (!command.variants.empty() || !command.related.empty()) return {true, true};
  Needs needs;
  if (command.verb == Verb::update) return needs;
  const bundle::Holder holder{session.registrar, command.registrant};
  for (const std::string& name : command.names) {
    const Zone* zone = policies.find(std::string_view(name).substr(name.find('.') + 1));
    if (zone != nullptr && !zone->policy->has_variants()) continue;
    const Verdict verdict = command.verb == Verb::check
                                ? check_availability(policies, command, session, name)
                                : check_before_bundles(policies, request_for_name(command, session));
    needs.held_names |= bundle::depends_on_holdings(verdict, holder);
    needs.time |= verdict.allowed() && needs_counting(verdict);
  }
  return needs;
}

}  // namespace idngate::epp
