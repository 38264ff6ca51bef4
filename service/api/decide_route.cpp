#include "core/bundle/decide.hpp"
#include "core/check/check.hpp"
#include "service/api/bundle_requests.hpp"
#include "service/api/routes.hpp"
#include "service/render/bundle.hpp"
#include "service/render/verdict.hpp"

namespace idngate::api {
namespace {

using bundle::DecideRequest;
using bundle::Decision;

DecideRequest read_decide_request(const Fields& fields) {
  const auto action =
      fields.given.has(Field::action)
          ? parse_word<DecideRequest::Action>(fields[Field::action], bundle::decide_action_words)
          : DecideRequest::Action::create;
  if (!action)
    throw http::Problem(
        400, concat("The field \"action\" must be one of ", join(bundle::decide_action_words, ", ")));

  Fields ids = fields;
  if (ids[Field::registrant].empty()) ids.given.remove(Field::registrant);
  DecideRequest request{*action,
                        check_request(fields, current_moment()),
                        checked_holder(ids),
                        required(fields, Field::fingerprint),
                        rows_in(fields),
                        fields.list(Field::activate)};
  request.name.terms.needs_notices = action != DecideRequest::Action::check;
  required(fields, Field::held);
  return request;
}

void record_decision(const Call& call, const DecideRequest& request, const Decision& decision) {
  const bool is_move = request.action == DecideRequest::Action::move;
  if (!is_move) call.services.traffic.count_verdicts({&decision.verdict, 1});
  ops::DecisionLog* log = call.services.decision_log;
  if (log == nullptr) return;
  ops::Occasion occasion = call.occasion(request.holder.registrar);
  occasion.action = word_for(request.action, bundle::decide_action_words);
  occasion.held = request.held.size();
  is_move ? log->record_outcome(request.name.name, 1000, decision.moves, occasion)
          : log->record({&decision.verdict, 1}, occasion);
}

void send_decision(const Call& call, const DecideRequest& request, const Decision& decision) {
  const std::string& revision = call.policies().revision();
  if (decision.fault != Decision::Fault::none) {
    if (decision.fault == Decision::Fault::other_fingerprint) call.report_outdated_keys(decision.zone);
    constexpr std::array statuses = {200, 400, 409, 413};
    return call.response.fail(statuses.at(static_cast<std::size_t>(decision.fault)), decision.cause,
                              [&](json::Writer& out) {
                                if (decision.fault == Decision::Fault::other_fingerprint)
                                  out.field("fingerprint", decision.zone->policy->fingerprint);
                                out.field("revision", revision);
                              });
  }

  record_decision(call, request, decision);
  if (request.action == DecideRequest::Action::move) {
    return call.reply([&](json::Writer& out) {
      render::moves(out, decision.moves);
      if (decision.verdict.variant_key)
        out.field("variant_key", to_text(*decision.verdict.variant_key).view());
      out.field("revision", revision);
    });
  }
  call.reply([&](json::Writer& out) {
    render::verdict(out, decision.verdict, revision);
    if (!decision.verdict.allowed()) return;
    out.key("bundle").array(decision.bundle);
    out.key("activate").array(decision.activate);
  });
}

}  // namespace

Task decide_name(Call& call) {
  constexpr FieldSet known = check_fields.with(Field::action)
                                 .with(Field::fingerprint)
                                 .with(Field::held)
                                 .with(Field::activate)
                                 .with(Field::allow_reserved);
  Arguments arguments;
  co_await call.compute_if(call.request.body.size() > large_body, [&] { arguments = call.arguments(known); });

  const DecideRequest request = read_decide_request(arguments.items[0]);
  Decision decision{check_before_bundles(call.policies(), request.name)};
  co_await call.compute_if(is_long_decision(request, decision.verdict), [&] {
    decide(request, call.policies(), decision);
    send_decision(call, request, decision);
  });
}

}  // namespace idngate::api
