#include "core/bundle/decide.hpp"

#include "core/bundle/claim.hpp"
#include "core/check/bundle.hpp"

namespace idngate::bundle {
namespace {

[[noreturn]] void refuse_request(const std::string& cause) {
  throw RegistryError(RegistryError::Kind::bad_request, cause);
}

void decide_claim(const DecideRequest& request, const std::optional<HeldName>& own, const GivenHoldings& held,
                  Decision& decision) {
  const Holder holder = overridden(
      own ? own->holder : Holder{std::string(unnamed_id), std::string(unnamed_id)}, request.holder);
  limit_strangers(decision.verdict, own, holder, request.activate.size(), held);

  const Changes changes =
      plan_claim({request.name, holder, {.activated = request.activate}, /*may_repeat=*/own.has_value()},
                 decision.verdict, held);
  if (changes.empty()) return;
  for (const HeldName& name : held.bundle(changes[0].name.bundle)) {
    if (name.name() != decision.verdict.name.view()) decision.bundle.push_back(name.name());
  }
  for (const Change& change : changes) {
    if (change.action == Action::activate) decision.activate.push_back(change.name.name());
  }
}

std::vector<Move> decide_move(const HeldName& name, const Holder& to, const RegistryNames& names) {
  if (!is_complete(names.apart().holder_rule(name.zone), to))
    refuse_request(
        "A move needs the new registrar, and the new registrant unless variants.holder is registrar");
  const std::vector<HeldName> group = names.group_of(name);
  for (const HeldName& each : group) {
    if (each.lacks_sold_name)
      refuse_request(concat("\"held\" lacks ", quote(names.row_of(each).of),
                            ", which must move too, because ", each.name(), " is its variant"));
  }
  return moves_in(group, to, names.apart());
}

void decide_on_rows(const DecideRequest& request, const PolicySet& policies, Decision& decision) {
  const RegistryNames names(request.held, policies);
  std::optional<HeldName> own;
  if (request.action == DecideRequest::Action::activate || request.action == DecideRequest::Action::move) {
    own = names.find_sold(request.name.name);
    if (!own) refuse_request(concat(quote(request.name.name), " is not a sold name in \"held\""));
  }
  if (request.action == DecideRequest::Action::move) {
    decision.moves = decide_move(own.value(), request.holder, names);
  } else if (request.held.empty()) {
    decide_claim(request, own, names.apart(), decision);
  } else {
    std::vector<HeldName> wanted;
    own ? wanted.push_back(*own) : names.add_oldest_colliding(decision.verdict, wanted);
    decide_claim(request, own, names.with_bundles_of(wanted), decision);
  }
}

}  // namespace

void decide(const DecideRequest& request, const PolicySet& policies, Decision& decision) {
  Verdict& verdict = decision.verdict;
  decision.zone = verdict.zone;
  // A sold name is found in spellings that a check refuses, such as with a final dot.
  if (decision.zone == nullptr) {
    if (const std::optional<HeldName> name = parse_sold_name(request.name.name, policies))
      decision.zone = policies.find(name->zone);
  }
  if (decision.zone != nullptr && request.fingerprint != decision.zone->policy->fingerprint) {
    decision.fault = Decision::Fault::other_fingerprint;
    decision.cause =
        concat("The keys of zone ", decision.zone->name, " were made under other rules than it has now");
    return;
  }
  verdict.variant_key = stored_key_of(verdict);
  try {
    decide_on_rows(request, policies, decision);
  } catch (const RegistryError& error) {
    decision.fault = error.kind == RegistryError::Kind::too_large ? Decision::Fault::too_large
                                                                  : Decision::Fault::bad_request;
    decision.cause = error.what();
  }
}

bool is_long_decision(const DecideRequest& request, const Verdict& verdict) {
  return request.held.size() + request.activate.size() > few_names || most_activated_by(verdict) > few_names;
}

std::optional<collision::VariantKey> stored_key_of(const Verdict& verdict) {
  if (verdict.variant_key || !verdict.passed_protocol) return verdict.variant_key;
  return verdict.policy().relation->keys().key_of(verdict.u_label);
}

}  // namespace idngate::bundle
