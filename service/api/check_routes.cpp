#include "core/base/unicode.hpp"
#include "core/check/check.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/base/json.hpp"
#include "service/bundles/operations.hpp"
#include "service/epp/answer.hpp"
#include "service/render/verdict.hpp"

namespace idngate::api {
namespace {

Verdict begin_check(const Call& call, const Fields& fields) {
  return check_before_bundles(call.policies(), check_request(fields, today()));
}

Task finish_check(const Call& call, const Fields& fields, Verdict& verdict) {
  const bundles::Holder holder = holder_in(fields);
  co_await call.finish_checks({&verdict, 1}, {&holder, 1});
}

}  // namespace

Task check_one(Call& call) {
  const Arguments arguments = call.arguments(check_fields);
  Verdict verdict = begin_check(call, arguments.items[0]);
  if (bundles::can_collide(verdict)) co_await finish_check(call, arguments.items[0], verdict);
  call.record({&verdict, 1});
  call.reply([&](json::Writer& out) { render::verdict(out, verdict, call.policies().revision()); });
}

Task check_batch(Call& call) {
  const Arguments arguments = call.arguments_in_body(BodyShape::batch, check_fields);
  const Day now = today();
  std::vector<Verdict> verdicts;
  std::vector<bundles::Holder> holders;
  verdicts.reserve(arguments.items.size());
  for (const Fields& fields : arguments.items) {
    try {
      verdicts.push_back(check_before_bundles(call.policies(), check_request(fields, now)));
    } catch (const http::Problem& problem) {
      throw http::Problem(problem.status(), concat(problem.what(), " in check ", verdicts.size() + 1));
    }
    if (call.services.store != nullptr) holders.push_back(holder_in(fields));
  }
  co_await call.finish_checks(verdicts, holders);
  call.record(verdicts);
  constexpr std::size_t usual_verdict_size = 400;
  call.response.body.reserve(verdicts.size() * usual_verdict_size);
  call.reply([&](json::Writer& out) { render::results(out, verdicts, call.policies().revision()); });
}

Task list_variants(Call& call) {
  const Arguments arguments = call.arguments(check_fields.with(Field::limit).with(Field::disposition));
  const Fields& fields = arguments.items[0];
  const std::size_t limit = number_in(fields, Field::limit, 100, max_listed_variants);
  Verdict verdict = begin_check(call, fields);
  if (const std::string fault = disposition_fault(verdict, fields[Field::disposition]); !fault.empty())
    throw http::Problem(400, fault);
  co_await finish_check(call, fields, verdict);
  co_await call.compute([&] {
    call.reply([&](json::Writer& out) {
      render::verdict(out, verdict, call.policies().revision());
      render::variants(out, variants_of(verdict, limit, fields[Field::disposition]));
    });
  });
  call.record({&verdict, 1});
}

Task compare_names(Call& call) {
  const Arguments arguments = call.arguments(check_fields.with(Field::other));
  CheckRequest request = check_request(arguments.items[0], today());
  const Verdict verdict = check_before_bundles(call.policies(), request);
  request.name = required(arguments.items[0], Field::other);
  const Verdict other = check_before_bundles(call.policies(), request);
  if (other.has(ReasonCode::not_ace))
    throw http::Problem(400, "The field \"other\" must be in ACE form, unless \"convert\" is true");
  co_await call.compute(
      [&] { call.reply([&](json::Writer& out) { render::comparison(out, verdict, other); }); });
}

// Not recorded: a name that someone is typing is no decision.
Task explain_name(Call& call) {
  const Arguments arguments = call.arguments(check_fields);
  Verdict verdict = begin_check(call, arguments.items[0]);
  co_await finish_check(call, arguments.items[0], verdict);
  co_await call.compute([&] {
    call.reply([&](json::Writer& out) {
      render::verdict(out, verdict, call.policies().revision());
      render::explanation(out, verdict);
    });
  });
}

Task check_epp_frame(Call& call) {
  const Arguments arguments = read_query(call.request.query(), {Field::registrar});
  const bool wants_json = lower_case(call.request.accept).find("application/json") != std::string::npos &&
                          lower_case(call.request.accept).find("xml") == std::string::npos;
  epp::Command command;
  std::vector<Verdict> verdicts;
  co_await call.run_on(
      call.services.store != nullptr ? call.services.store_queue : call.services.compute_queue, [&] {
        command = epp::read_frame(call.request.body);
        const bundles::Holder holder{std::string(arguments.items[0][Field::registrar]), command.registrant};
        verdicts = epp::decide(call.policies(), command, today(), [&](std::span<Verdict> begun) {
                     if (call.services.store != nullptr && std::ranges::any_of(begun, bundles::can_collide)) {
                       call.use_store([&](bundles::Database& database) {
                         bundles::check_collisions(database, begun, std::vector(begun.size(), holder));
                       });
                       return true;
                     }
                     for (Verdict& verdict : begun) {
                       if (verdict.allowed()) check_bundle_size(verdict);
                     }
                     return true;
                   }).value();
      });
  if (command.fault && wants_json)
    throw http::Problem(400, concat("EPP ", command.fault->code, ": ", command.fault->cause));
  call.record(verdicts);
  if (wants_json)
    co_return call.reply(
        [&](json::Writer& out) { render::results(out, verdicts, call.policies().revision()); });
  call.response.content_type = "application/epp+xml";
  epp::append_response(call.response.body, command, verdicts);
}

}  // namespace idngate::api
