#include "service/epp/flows.hpp"

#include "core/bundle/admission.hpp"
#include "core/bundle/claim.hpp"
#include "core/check/bundle.hpp"
#include "core/check/check.hpp"
#include "service/epp/launch.hpp"

namespace idngate::epp {

std::optional<Fault> misspelled_variant(const Command& command, const PolicySet& policies) {
  for (const auto& [variant, spelling] : command.spelled_variants) {
    if (full_name_of_variant(command, variant, policies) != full_name_of_variant(command, spelling, policies))
      return Fault{2005, concat(quote(spelling), " does not spell the variant ", quote(variant))};
  }
  return std::nullopt;
}

std::optional<Fault> fault_of_registrant(const std::string& registrant, HolderRule rule) {
  if (registrant.empty() && rule == HolderRule::registrant)
    return Fault{2003, "A name in this zone needs a domain:registrant"};
  if (!registrant.empty() && !bundle::is_valid_holder_id(registrant))
    return Fault{2005, concat("The registrant must be ", bundle::holder_id_demand)};
  return std::nullopt;
}

Fault must_move_together() {
  return {2305, "The name has variants that were registered separately, and they must move together"};
}

int Outcome::code(Verb verb) const {
  if (fault) return fault->code;
  const auto refused = std::ranges::find_if_not(verdicts, &Verdict::allowed);
  return verb == Verb::check || refused == verdicts.end() ? 1000 : refused->epp_code();
}

Terms terms_for(const Command& command, const Session& session) {
  if (command.verb == Verb::check) return session.terms.without_notices();
  Terms terms = session.terms;
  if (command.notices.empty()) return terms;
  ListTerms lists{terms.lists ? terms.lists->allow : std::vector<std::string>(), command.notices};
  if (!command.related.empty()) lists.names = command.names;
  for (const Command::Related& related : command.related) lists.names.push_back(related.name);
  terms.lists = std::make_shared<ListTerms>(std::move(lists));
  return terms;
}

CheckRequest request_for_name(const Command& command, const Session& session) {
  return {.name = command.names[0],
          .tag = command.tag,
          .terms = terms_for(command, session),
          .convert = session.convert,
          .spellings = command.spellings};
}

std::string full_name_of_variant(const Command& command, const std::string& variant,
                                 const PolicySet& policies) {
  const std::string_view zone = std::string_view(command.names[0]).substr(command.names[0].find('.') + 1);
  const Verdict verdict = bundle::check_variant_name(policies, variant, zone, {}, {});
  return verdict.name.empty() ? variant : std::string(verdict.name.view());
}

std::optional<Fault> fault_in(const Command& command, const Session& session, const PolicySet& policies) {
  if (command.fault) return command.fault;
  if (!command.spellings.empty()) {
    const Verdict verdict = check_before_bundles(policies, request_for_name(command, session));
    if (verdict.has(ReasonCode::uname_mismatch)) return Fault{verdict.epp_code(), verdict.reasons[0].message};
  }
  return misspelled_variant(command, policies);
}

Outcome run_flow(const Command& command, const Session& session, const bundle::Holdings& held) {
  if (command.fault) return {command.fault};
  if (command.is_about_application) return {};
  if (command.claims_check) return claims_check_flow(command, session, held.policies());
  if (!command.spelled_variants.empty()) {
    if (std::optional<Fault> fault = misspelled_variant(command, held.policies())) return {std::move(fault)};
  }
  if (is_plain_check(command, session)) {
    Outcome outcome = begin_plain_check(command, session, held.policies());
    for (Verdict& verdict : outcome.verdicts) finish_check(verdict, holder_in(command, session), held);
    return outcome;
  }
  if (command.verb == Verb::create) return create_flow(command, session, held);
  if (command.verb == Verb::update) return update_flow(command, session, held);
  return command.verb == Verb::transfer ? transfer_flow(command, session, held)
                                        : delete_flow(command, session, held);
}

Lookup look_up_name(const Command& command, const Session& session, const bundle::Holdings& held) {
  Verdict verdict =
      check_before_bundles(held.policies(), {command.names[0], {}, session.terms, session.convert});
  if (held.knows_held_names() && verdict.name.empty() && !verdict.suggestion.empty())
    return {.outcome = {.verdicts = {std::move(verdict)}}};
  return {held.find(verdict.zone_name(), verdict.a_label())};
}

bundle::Holder holder_in(const Command& command, const Session& session) {
  const bool is_in_frame = session.registrant.empty() && command.verb == Verb::create;
  return {session.registrar, is_in_frame ? command.registrant : session.registrant};
}

bool needs_held_names(const Command& command) {
  if (command.is_about_no_domain()) return false;
  if (command.verb == Verb::update)
    return command.new_registrant || !command.variants.empty() || !command.tag.empty();
  return command.verb != Verb::transfer || command.may_move_name();
}

}  // namespace idngate::epp
