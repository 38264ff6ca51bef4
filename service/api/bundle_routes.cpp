#include "core/bundle/claim.hpp"
#include "core/bundle/conflicts.hpp"
#include "core/bundle/prepare.hpp"
#include "core/check/check.hpp"
#include "service/api/bundle_requests.hpp"
#include "service/api/routes.hpp"
#include "service/render/bundle.hpp"
#include "service/render/verdict.hpp"
#include "service/store/history.hpp"

namespace idngate::api {
namespace {

using namespace bundle;

void require_found(const Bundle& bundle, const NameInPath& name) {
  if (bundle.empty()) throw http::Problem(404, concat(name.full(), " is in no bundle"));
}

Changes changes_unless_refused(Plan plan) {
  switch (plan.refusal) {
    case Refusal::has_members:
      throw http::Problem(409,
                          "The bundle has members that were claimed separately: release them first, or add "
                          "?cascade=true or ?promote=true");
    case Refusal::two_holders:
      throw http::Problem(409, concat("The bundle would then have two holders, because ", plan.other,
                                      " would stay: leave out ?only=true to change all its names"));
    case Refusal::parts_colliding:
      throw http::Problem(409, concat("The bundle collides with ", plan.other,
                                      ", which has the same holder: add ?merge=true to change both"));
    case Refusal::new_collision:
      throw http::Problem(409, concat("Under that table the name would collide with ", plan.other,
                                      ", which has another holder"));
    case Refusal::beside_prepared:
      throw http::Problem(409, concat("The bundle collides with ", plan.other,
                                      ", and one of the two is still prepared: confirm it, or reconcile"));
    case Refusal::not_prepared:
      throw http::Problem(412, "The bundle is not prepared");
    default:
      return std::move(plan.changes);
  }
}

Task send(const Call& call, const Bundle& bundle, std::function<void(json::Writer&)> write_more = {}) {
  add_entity_tag(call, bundle);
  co_await call.compute_if(bundle.size() > few_names, [&] {
    call.reply([&](json::Writer& out) {
      render::bundle(out, bundle);
      if (write_more) write_more(out);
    });
  });
}

/// Finds the bundle that a name is in, as a blocked variant too. It stays empty if there is none.
Task look_up(const Call& call, const NameInPath& name, Bundle& bundle) {
  co_await call.ledger().current(call.loop, call.request.arrived);
  const bool is_long =
      call.held().is_crowded(set_key_of(*call.policies().find(name.zone), code_points_of(name.label)));
  co_await call.compute_if(is_long, [&] {
    const ledger::Index::Snapshot held = call.held();
    bundle = bundle_of(name.owner_in(held), held);
  });
}

/// The name of a PATCH or a DELETE.
HeldName name_to_change(const NameInPath& asked, const Preconditions& preconditions, const Holdings& held) {
  std::optional<HeldName> name = held.find(asked.zone, asked.label);
  preconditions.require(name, bundle_of(name, held));
  if (!name) throw http::Problem(404, concat(asked.full(), " is not allocated"));
  return std::move(*name);
}

Task prepare_transfer(Call& call, const TransferCall& asked) {
  Preparation preparation;
  Bundle bundle;
  co_await call.write([&](const ledger::Writing& writing) {
    writing.require_current_rules(asked.name.zone);
    const HeldName name = name_to_change(asked.name, asked.preconditions, writing.draft);
    preparation = plan_prepare(name, asked.transfer.to, call.commit_window(writing), writing.draft);
    if (preparation.plan.refusal == Refusal::too_fresh) return;
    writing.adopt(changes_unless_refused(std::move(preparation.plan)));
    bundle = bundle_of(writing.draft.find(name.zone, name.label), writing.draft);
  });
  if (preparation.wait == 0)
    co_return co_await send(call, bundle, [&](json::Writer& out) { render::moves(out, preparation.moves); });

  call.response.fail(409, concat("The name moves together with ", preparation.plan.other,
                                 ", and one of them has changed within two commit windows"));
  append(call.response.fields, "Retry-After: ", (preparation.wait + 999) / 1000, "\r\n");
}

Task confirm_transfer(Call& call, const TransferCall& asked) {
  Bundle bundle;
  co_await call.write([&](const ledger::Writing& writing) {
    const HeldName name = name_to_change(asked.name, asked.preconditions, writing.draft);
    writing.adopt_fact(changes_unless_refused(plan_confirm(name, asked.transfer, writing.draft)));
    bundle = writing.draft.bundle(name.bundle);
  });
  co_await send(call, bundle);
}

ClaimRequest request_for(const ClaimCall& asked) {
  return {.name = {asked.name, asked.tag, asked.terms, asked.convert},
          .holder = asked.holder,
          .variants = {asked.variants, asked.activate},
          .is_unsold = asked.is_unsold};
}

}  // namespace

Task claim_name(Call& call) {
  call.ledger();
  const ClaimCall asked = read_claim(call);
  ClaimRequest request = request_for(asked);
  Verdict verdict;
  Bundle bundle;
  bool is_new = false;
  co_await call.write([&](const ledger::Writing& writing) {
    request.window = call.commit_window(writing);
    ClaimPlan plan = plan_claim(request, writing.draft);
    is_new = plan.is_new();
    verdict = std::move(plan.verdict);
    asked.preconditions.require(verdict, writing.draft);
    writing.require_current_rules(verdict);
    writing.adopt(std::move(plan.changes));
    if (verdict.allowed())
      bundle = bundle_of(writing.draft.find(verdict.zone_name(), verdict.a_label()), writing.draft);
  });

  call.record({&verdict, 1}, asked.holder.registrar);
  if (verdict.allowed()) {
    call.response.status = is_new ? 201 : 200;
    add_entity_tag(call, bundle);
  } else {
    call.response.status =
        verdict.has(ReasonCode::name_taken) || verdict.has(ReasonCode::variant_taken) ? 409 : 422;
  }
  co_await call.compute_if(bundle.size() > few_names, [&] {
    call.reply([&](json::Writer& out) {
      render::verdict(out, verdict, call.policies().revision());
      if (verdict.allowed()) out.key("bundle").object([&] { render::bundle(out, bundle); });
    });
  });
}

Task show_bundle(Call& call) {
  call.ledger();
  const NameInPath name = read_lookup(call);
  Bundle bundle;
  co_await look_up(call, name, bundle);
  require_found(bundle, name);
  co_await send(call, bundle);
}

Task transfer_bundle(Call& call) {
  call.ledger();
  const TransferCall asked = read_transfer(call);
  if (asked.step == TransferCall::Step::prepare) co_return co_await prepare_transfer(call, asked);
  if (asked.step == TransferCall::Step::confirm) co_return co_await confirm_transfer(call, asked);

  Bundle bundle;
  std::optional<Verdict> retagged;
  co_await call.write([&](const ledger::Writing& writing) {
    const Draft& held = writing.draft;
    const HeldName name = name_to_change(asked.name, asked.preconditions, held);
    if (asked.tag)
      retagged = check_before_bundles(held.policies(), {asked.name.full(), *asked.tag, current_moment()});
    if (retagged && !retagged->passed_policy) return;
    writing.adopt(changes_unless_refused(
        plan_amendment(name, {retagged ? &*retagged : nullptr, asked.merges, asked.transfer}, held)));
    bundle = bundle_of(held.find(name.zone, name.label), held);
  });
  if (!bundle.empty()) co_return co_await send(call, bundle);
  call.response.fail(422, retagged->reasons[0].message,
                     [&](json::Writer& out) { render::verdict(out, *retagged, call.policies().revision()); });
}

Task release_name(Call& call) {
  call.ledger();
  const ReleaseCall asked = read_release(call);
  Bundle remainder;
  co_await call.write([&](const ledger::Writing& writing) {
    const HeldName name = name_to_change(asked.name, asked.preconditions, writing.draft);
    writing.adopt(
        changes_unless_refused(plan_release(writing.draft.bundle(name.bundle), name, asked.members)));
    remainder = writing.draft.bundle(name.bundle);
  });
  call.response.reset(204, "");
  add_entity_tag(call, remainder);
}

Task show_history(Call& call) {
  ledger::Ledger& ledger = call.ledger();
  const NameInPath name = read_lookup(call);
  Bundle bundle;
  co_await look_up(call, name, bundle);
  co_await call.run_on(call.services.store_queue, [&] {
    Changes changes;
    ledger.read(call.request.arrived, [&](store::Database& database) {
      changes = read_history(database, name.zone, name.label, bundle.empty() ? 0 : bundle[0].bundle);
    });
    call.reply([&](json::Writer& out) { render::history(out, changes); });
  });
}

Task show_rdap(Call& call) {
  call.ledger();
  const NameInPath name = read_lookup(call);
  Bundle bundle;
  co_await look_up(call, name, bundle);
  require_found(bundle, name);
  co_await call.compute([&] {
    std::vector<table::ListedVariant> available = allocatable_variants(bundle[0], call.policies());
    keep_available(available, bundle[0], current_moment(), call.held());
    call.reply([&](json::Writer& out) { render::rdap(out, bundle, name.full(), available); });
  });
}

}  // namespace idngate::api
