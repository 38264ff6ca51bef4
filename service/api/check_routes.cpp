#include "core/check/check.hpp"
#include "service/api/call.hpp"
#include "service/api/last_stage.hpp"
#include "service/api/routes.hpp"
#include "service/base/json.hpp"
#include "service/render/verdict.hpp"

namespace idngate::api {
namespace {

Verdict begin_check(const Call& call, const Fields& fields) {
  return check_before_bundles(call.policies(), check_request(fields, current_moment()));
}

/// The `bundles` stage, for the verdict on each of `checks`.
Task finish_checks(const Call& call, std::span<const Fields> checks, std::span<Verdict> verdicts) {
  return finish_checks(call, verdicts, [checks](std::size_t i) { return holder_in(checks[i]); });
}

}  // namespace

Task check_one(Call& call) {
  const Arguments arguments = call.arguments(check_fields);
  Verdict verdict = begin_check(call, arguments.items[0]);
  if (verdict.variant_key) co_await finish_checks(call, arguments.items, {&verdict, 1});
  call.record({&verdict, 1}, arguments.items);
  call.reply([&](json::Writer& out) { render::verdict(out, verdict, call.policies().revision()); });
}

Task check_batch(Call& call) {
  const Arguments arguments = call.arguments_in_body(BodyShape::batch, check_fields);
  const Moment now = current_moment();
  std::vector<Verdict> verdicts;
  verdicts.reserve(arguments.items.size());
  for (const Fields& fields : arguments.items) {
    try {
      const CheckRequest request = check_request(fields, now);
      check_before_bundles(call.policies(), request, verdicts.emplace_back());
    } catch (const http::Problem& problem) {
      throw http::Problem(problem.status(), concat(problem.what(), " in check ", verdicts.size() + 1));
    }
  }
  co_await finish_checks(call, arguments.items, verdicts);
  call.record(verdicts, arguments.items);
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
  co_await finish_checks(call, arguments.items, {&verdict, 1});
  co_await call.compute([&] {
    call.reply([&](json::Writer& out) {
      render::verdict(out, verdict, call.policies().revision());
      render::variants(out, variants_of(verdict, limit, fields[Field::disposition]));
    });
  });
  call.record({&verdict, 1}, arguments.items);
}

Task compare_names(Call& call) {
  const Arguments arguments = call.arguments(check_fields.with(Field::other));
  CheckRequest request = check_request(arguments.items[0], current_moment());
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
  const CheckRequest request = check_request(arguments.items[0], current_moment());
  Verdict verdict = check_before_bundles(call.policies(), request);
  co_await finish_checks(call, arguments.items, {&verdict, 1});
  co_await call.compute([&] {
    call.reply([&](json::Writer& out) {
      render::verdict(out, verdict, call.policies().revision());
      render::explanation(out, verdict, call.policies(), request);
    });
  });
}

}  // namespace idngate::api
