#include "core/check/check.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/api/verdict_json.hpp"
#include "service/base/json.hpp"
#include "service/bundles/operations.hpp"

namespace idngate::api {
namespace {

using bundles::Database;

/// False if the route must return, to be run on the store's threads.
bool reach_store(Call& call) {
  if (call.services.store == nullptr)
    throw http::Problem(501, "This service keeps no bundles: it was started without --store");
  return call.move_to(call.services.store_queue);
}

Verdict check_path(const Call& call, std::string_view tag = {}) {
  const std::string_view path = call.request.path();
  return check_before_bundles(call.policies,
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

void append_bundle(std::string& out, const bundles::Bundle& bundle, const Zone& zone) {
  const bundles::HeldName& input = bundle.input;
  append(out, R"({"name":)", json::string(concat(input.label, '.', zone.name)), R"(,"tag":)",
         input.tag.empty() ? "null" : json::string(input.tag), R"(,"registrar":)",
         json::string(input.holder.registrar), R"(,"registrant":)", json::string(input.holder.registrant),
         R"(,"allocated":)");
  json::append_array(out, bundle.allocated, [&](const std::string& label) {
    json::append_string(out, concat(label, '.', zone.name));
  });
  out += '}';
}

void send_bundle(Call& call, const std::optional<bundles::Bundle>& bundle, const Verdict& name) {
  if (!bundle) return call.response.fail(404, concat(name.name.view(), " is in no bundle"));
  append_bundle(call.response.body, *bundle, *name.zone);
  call.response.body += '\n';
}

}  // namespace

void claim_name(Call& call) {
  if (!reach_store(call)) return;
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

  std::string& out = call.response.body;
  open_verdict(out, verdict, call.policies.revision());
  if (claim.bundle) {
    append_bundle(out += R"(,"bundle":)", *claim.bundle, *verdict.zone);
    call.response.status = claim.is_new ? 201 : 200;
  } else {
    call.response.status =
        verdict.has(ReasonCode::name_taken) || verdict.has(ReasonCode::variant_taken) ? 409 : 422;
  }
  out += "}\n";
}

void show_bundle(Call& call) {
  if (!reach_store(call)) return;
  const Verdict name = held_name_in_path(call);
  call.use_store([&](Database& database) {
    send_bundle(call, bundles::find_bundle(database, *name.zone, name.a_label()), name);
  });
}

void transfer_bundle(Call& call) {
  if (!reach_store(call)) return;
  const bundles::Holder holder =
      checked_holder(call.arguments({Field::registrar, Field::registrant}).items[0]);
  const Verdict name = held_name_in_path(call);
  call.use_store([&](Database& database) {
    send_bundle(call, bundles::transfer(database, *name.zone, name.a_label(), holder), name);
  });
}

void release_name(Call& call) {
  if (!reach_store(call)) return;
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

}  // namespace idngate::api
