#include "core/check/check.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/base/json.hpp"
#include "service/bundles/operations.hpp"
#include "service/render/verdict.hpp"

namespace idngate::api {
namespace {

using bundles::Database;

Task on_store_thread(Call& call, void (*work)(Call&)) {
  if (call.services.store == nullptr)
    throw http::Problem(501, "This service keeps no bundles: it was started without --store");
  co_await call.run_on(call.services.store_queue, [&] { work(call); });
}

Verdict check_path(const Call& call, std::string_view tag = {}) {
  const std::string_view path = call.request.path();
  return check_before_bundles(call.policies(),
                              {http::percent_decode(path.substr(path.rfind('/') + 1)), tag, today()});
}

/// A held name may be one that today's policy refuses, so it needs only a zone and an ACE form.
Verdict held_name_in_path(const Call& call) {
  Verdict verdict = check_path(call);
  if (verdict.zone == nullptr || verdict.name.empty()) throw http::Problem(404, verdict.reasons[0].message);
  return verdict;
}

bundles::Holder checked_holder(const Fields& fields) {
  for (const Field field : {Field::registrar, Field::registrant}) {
    if (fields.given.has(field) && !bundles::is_valid_holder_id(fields[field])) {
      throw http::Problem(
          400, concat("The field ", quote(name_of(field)), " must be ", bundles::holder_id_demand));
    }
  }
  return holder_in(fields);
}

void write_bundle(json::Writer& out, const bundles::Bundle& bundle, const Zone& zone) {
  out.field("name", concat(bundle.input.label, '.', zone.name));
  out.nullable("tag", bundle.input.tag);
  out.field("registrar", bundle.input.holder.registrar);
  out.field("registrant", bundle.input.holder.registrant);
  out.key("allocated").array(bundle.allocated, [&](const std::string& label) {
    out.value(concat(label, '.', zone.name));
  });
}

void send_bundle(Call& call, const std::optional<bundles::Bundle>& bundle, const Verdict& name) {
  if (!bundle) return call.response.fail(404, concat(name.name.view(), " is in no bundle"));
  call.reply([&](json::Writer& out) { write_bundle(out, *bundle, *name.zone); });
}

void do_claim_name(Call& call) {
  const Arguments arguments = call.arguments({Field::tag, Field::registrar, Field::registrant});
  const Fields& fields = arguments.items[0];
  required(fields, Field::registrar);
  required(fields, Field::registrant);
  const bundles::Holder holder = checked_holder(fields);

  Verdict verdict = check_path(call, fields[Field::tag]);
  bundles::Claim claim;
  if (verdict.allowed())
    call.use_store([&](Database& database) { claim = bundles::claim(database, verdict, holder); });
  call.record({&verdict, 1});

  call.reply([&](json::Writer& out) {
    render::verdict(out, verdict, call.policies().revision());
    if (claim.bundle) out.key("bundle").object([&] { write_bundle(out, *claim.bundle, *verdict.zone); });
  });
  if (claim.bundle) {
    call.response.status = claim.is_new ? 201 : 200;
  } else {
    call.response.status =
        verdict.has(ReasonCode::name_taken) || verdict.has(ReasonCode::variant_taken) ? 409 : 422;
  }
}

void do_show_bundle(Call& call) {
  const Verdict name = held_name_in_path(call);
  call.use_store([&](Database& database) {
    send_bundle(call, bundles::find_bundle(database, *name.zone, name.a_label()), name);
  });
}

void do_transfer_bundle(Call& call) {
  const bundles::Holder holder =
      checked_holder(call.arguments({Field::registrar, Field::registrant}).items[0]);
  const Verdict name = held_name_in_path(call);
  call.use_store([&](Database& database) {
    send_bundle(call, bundles::transfer(database, *name.zone, name.a_label(), holder), name);
  });
}

void do_release_name(Call& call) {
  const bool cascade = call.arguments({Field::cascade}).items[0][Field::cascade] == "true";
  const Verdict name = held_name_in_path(call);
  call.use_store([&](Database& database) {
    switch (bundles::release(database, *name.zone, name.a_label(), cascade)) {
      case bundles::Release::done:
        return call.response.reset(204, "");
      case bundles::Release::not_allocated:
        return call.response.fail(404, concat(name.name.view(), " is not allocated"));
      case bundles::Release::has_members:
        return call.response.fail(
            409,
            "The bundle has members that were claimed separately: release them first, or add ?cascade=true");
    }
  });
}

}  // namespace

Task claim_name(Call& call) { return on_store_thread(call, do_claim_name); }
Task show_bundle(Call& call) { return on_store_thread(call, do_show_bundle); }
Task transfer_bundle(Call& call) { return on_store_thread(call, do_transfer_bundle); }
Task release_name(Call& call) { return on_store_thread(call, do_release_name); }

}  // namespace idngate::api
