#include "core/bundle/claim.hpp"
#include "core/bundle/conflicts.hpp"
#include "service/api/bundle_requests.hpp"
#include "service/api/routes.hpp"
#include "service/render/bundle.hpp"
#include "service/render/verdict.hpp"

namespace idngate::api {
namespace {

using namespace bundle;

Bundle bundle_of(const std::optional<HeldName>& name, const Holdings& held) {
  return name ? held.bundle(name->bundle) : Bundle();
}

void require_found(const Bundle& bundle, const NameInPath& name) {
  if (bundle.empty()) throw http::Problem(404, concat(name.full(), " is in no bundle"));
}

void require_allocated(const std::optional<HeldName>& held, const NameInPath& name) {
  if (!held) throw http::Problem(404, concat(name.full(), " is not allocated"));
}

void add_entity_tag(const Call& call, const Bundle& bundle) {
  append(call.response.fields, "ETag: ", render::entity_tag(bundle), "\r\n");
}

void send(const Call& call, const Bundle& bundle) {
  add_entity_tag(call, bundle);
  call.reply([&](json::Writer& out) { render::bundle(out, bundle); });
}

/// The bundle that a name is in, as a blocked variant too.
Bundle look_up(const Call& call, const NameInPath& name) {
  const ledger::Index::Snapshot held = call.held();
  return bundle_of(name.owner_in(held), held);
}

}  // namespace

Task claim_name(Call& call) {
  ledger::Ledger& ledger = call.ledger();
  const ClaimCall asked = read_claim(call);
  const ClaimRequest request{{asked.name, asked.tag, today(), asked.convert}, asked.holder, asked.variants};
  Verdict verdict;
  Bundle bundle;
  bool is_new = false;
  co_await ledger.write(call.loop, call.request.arrived, [&](const ledger::Writing& writing) {
    call.rules = writing.rules;
    ClaimPlan plan = plan_claim(request, writing.draft);
    verdict = std::move(plan.verdict);
    is_new = !plan.changes.empty();
    if (verdict.has(ReasonCode::variant_taken) && !verdict.has(ReasonCode::name_taken))
      writing.require_current_rules(verdict.zone->name);
    writing.adopt(std::move(plan.changes));
    if (verdict.allowed())
      bundle = bundle_of(writing.draft.find(verdict.zone_name(), verdict.a_label()), writing.draft);
  });

  call.record({&verdict, 1});
  if (verdict.allowed()) {
    call.response.status = is_new ? 201 : 200;
    add_entity_tag(call, bundle);
  } else {
    call.response.status =
        verdict.has(ReasonCode::name_taken) || verdict.has(ReasonCode::variant_taken) ? 409 : 422;
  }
  call.reply([&](json::Writer& out) {
    render::verdict(out, verdict, call.policies().revision());
    if (verdict.allowed()) out.key("bundle").object([&] { render::bundle(out, bundle); });
  });
}

Task show_bundle(Call& call) {
  ledger::Ledger& ledger = call.ledger();
  const NameInPath name = read_lookup(call);
  co_await ledger.current(call.loop, call.request.arrived);
  const Bundle bundle = look_up(call, name);
  require_found(bundle, name);
  send(call, bundle);
}

Task transfer_bundle(Call& call) {
  ledger::Ledger& ledger = call.ledger();
  const TransferCall asked = read_transfer(call);
  const HolderRule rule = call.policies().find(asked.name.zone)->policy->holder;
  Bundle bundle;
  co_await ledger.write(call.loop, call.request.arrived, [&](const ledger::Writing& writing) {
    const std::optional<HeldName> name = asked.is_of_one_name
                                             ? writing.draft.find(asked.name.zone, asked.name.label)
                                             : asked.name.owner_in(writing.draft);
    bundle = bundle_of(name, writing.draft);
    asked.preconditions.require(bundle);
    require_found(bundle, asked.name);
    Plan plan = asked.is_of_one_name ? plan_transfer_of_one(bundle, *name, asked.to, rule)
                                     : plan_transfer(bundle, asked.to);
    if (plan.refusal == Refusal::two_holders)
      throw http::Problem(
          409, "The bundle would then have two holders: leave out ?only=true to change all its names");
    writing.adopt(std::move(plan.changes));
    bundle = bundle_of(name, writing.draft);
  });
  send(call, bundle);
}

Task release_name(Call& call) {
  ledger::Ledger& ledger = call.ledger();
  const ReleaseCall asked = read_release(call);
  co_await ledger.write(call.loop, call.request.arrived, [&](const ledger::Writing& writing) {
    const std::optional<HeldName> name = writing.draft.find(asked.name.zone, asked.name.label);
    const Bundle bundle = bundle_of(name, writing.draft);
    asked.preconditions.require(bundle);
    require_allocated(name, asked.name);
    Plan plan = plan_release(bundle, *name, asked.members);
    if (plan.refusal == Refusal::has_members) {
      throw http::Problem(409,
                          "The bundle has members that were claimed separately: release them first, or add "
                          "?cascade=true or ?promote=true");
    }
    writing.adopt(std::move(plan.changes));
  });
  call.response.reset(204, "");
}

Task show_history(Call& call) {
  ledger::Ledger& ledger = call.ledger();
  const NameInPath name = read_lookup(call);
  co_await ledger.current(call.loop, call.request.arrived);
  const std::optional<HeldName> owner = name.owner_in(call.held());
  co_await call.run_on(call.services.store_queue, [&] {
    const Changes changes =
        ledger.history(name.zone, name.label, owner ? owner->bundle : 0, call.request.arrived);
    call.reply([&](json::Writer& out) { render::history(out, changes); });
  });
}

Task show_rdap(Call& call) {
  ledger::Ledger& ledger = call.ledger();
  const NameInPath name = read_lookup(call);
  co_await ledger.current(call.loop, call.request.arrived);
  const Bundle bundle = look_up(call, name);
  require_found(bundle, name);
  co_await call.compute([&] {
    constexpr std::size_t most_unregistered = 25;
    std::vector<table::ListedVariant> available =
        allocatable_variants(bundle[0], call.policies(), most_unregistered);
    keep_available(available, bundle[0], today(), call.held());
    call.reply([&](json::Writer& out) { render::rdap(out, bundle, name.full(), available); });
  });
}

}  // namespace idngate::api
