#include "core/base/unicode.hpp"
#include "core/check/check.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/api/verdict_json.hpp"
#include "service/base/json.hpp"
#include "service/bundles/operations.hpp"
#include "service/epp/answer.hpp"

namespace idngate::api {
namespace {

/// Every stage for one name. False if the route must return.
bool finish_check(Call& call, const Fields& fields, Verdict& verdict) {
  if (!bundles::can_collide(verdict)) return true;
  const bundles::Holder holder = holder_in(fields);
  return call.finish_checks({&verdict, 1}, {&holder, 1});
}

Verdict begin_check(const Call& call, const Fields& fields) {
  return check_before_bundles(call.policies, check_request(fields, today()));
}

void append_characters(std::string& out, std::u32string_view label) {
  json::append_array(out += R"(,"characters":)", label, [&out](char32_t c) {
    append(out, R"({"character":)", json::string(to_utf8({&c, 1})), R"(,"code_point":")", notation(c),
           R"(","name":")", character_name(c), R"(","script":")", script_name(c), "\"}");
  });
}

}  // namespace

void check_one(Call& call) {
  const Arguments arguments = call.arguments(check_fields);
  Verdict verdict = begin_check(call, arguments.items[0]);
  if (!finish_check(call, arguments.items[0], verdict)) return;
  call.record({&verdict, 1});
  open_verdict(call.response.body, verdict, call.policies.revision());
  call.response.body += "}\n";
}

void check_batch(Call& call) {
  const Arguments arguments = call.arguments_in_body(BodyShape::batch, check_fields);
  const Day now = today();
  std::vector<Verdict> verdicts;
  std::vector<bundles::Holder> holders;
  verdicts.reserve(arguments.items.size());
  for (const Fields& fields : arguments.items) {
    try {
      verdicts.push_back(check_before_bundles(call.policies, check_request(fields, now)));
    } catch (const http::Problem& problem) {
      throw http::Problem(problem.status(), concat(problem.what(), " in check ", verdicts.size() + 1));
    }
    if (call.services.store != nullptr) holders.push_back(holder_in(fields));
  }
  if (!call.finish_checks(verdicts, holders)) return;
  call.record(verdicts);
  append_results(call.response.body, verdicts, call.policies.revision());
}

void list_variants(Call& call) {
  const Arguments arguments = call.arguments(check_fields.with(Field::limit).with(Field::disposition));
  const Fields& fields = arguments.items[0];
  const std::size_t limit = number_in(fields, Field::limit, 100, max_listed_variants);
  Verdict verdict = begin_check(call, fields);
  if (const std::string fault = disposition_fault(verdict, fields[Field::disposition]); !fault.empty())
    throw http::Problem(400, fault);
  if (!finish_check(call, fields, verdict)) return;
  call.record({&verdict, 1});
  open_verdict(call.response.body, verdict, call.policies.revision());
  call.compute_last(
      [verdict, limit, disposition = std::string(fields[Field::disposition])](std::string& out) {
        append_variants(out, variants_of(verdict, limit, disposition));
        out += "}\n";
      });
}

void compare_names(Call& call) {
  const Arguments arguments = call.arguments(check_fields.with(Field::other));
  CheckRequest request = check_request(arguments.items[0], today());
  const std::string_view other = required(arguments.items[0], Field::other);
  if (!call.leave_io_thread()) return;
  const Verdict verdict = check_before_bundles(call.policies, request);
  request.name = other;
  const Verdict other_verdict = check_before_bundles(call.policies, request);
  if (other_verdict.has(ReasonCode::not_ace))
    throw http::Problem(400, "The field \"other\" must be in ACE form, unless \"convert\" is true");

  const auto disposition = compare(verdict, other_verdict);
  std::string& out = call.response.body;
  append(out, R"({"variant":)", json::boolean(disposition.has_value()));
  if (disposition) append(out, R"(,"disposition":)", json::string(disposition->name));
  if (!verdict.passed_policy) append_reasons(out, verdict.reasons);
  out += "}\n";
}

// Not recorded: a name that someone is typing is no decision.
void explain_name(Call& call) {
  const Arguments arguments = call.arguments(check_fields);
  Verdict verdict = begin_check(call, arguments.items[0]);
  if (!finish_check(call, arguments.items[0], verdict)) return;
  open_verdict(call.response.body, verdict, call.policies.revision());
  call.compute_last([verdict](std::string& out) {
    append_characters(out, verdict.u_label);
    json::append_array(out += R"(,"dispositions":)", dispositions_in(verdict),
                       [&](std::string_view disposition) {
                         append(out, R"({"disposition":)", json::string(disposition));
                         append_variants(out, variants_of(verdict, 50, disposition));
                         out += '}';
                       });
    out += "}\n";
  });
}

void check_epp_frame(Call& call) {
  const Arguments arguments = read_query(call.request.query(), {Field::registrar});
  const bool wants_json = lower_case(call.request.accept).find("application/json") != std::string::npos &&
                          lower_case(call.request.accept).find("xml") == std::string::npos;
  // Parsing a frame near the size limit takes as long as a thousand checks.
  constexpr std::size_t large_frame = std::size_t{64} << 10;
  if (call.request.body.size() > large_frame && !call.leave_io_thread()) return;
  const epp::Command command = epp::read_frame(call.request.body);
  if (command.fault && wants_json)
    throw http::Problem(400, concat("EPP ", command.fault->code, ": ", command.fault->cause));
  if (!command.requested_variants.empty() && !call.leave_io_thread()) return;

  const bundles::Holder holder{std::string(arguments.items[0][Field::registrar]), command.registrant};
  const auto finish = [&](std::span<Verdict> begun) {
    return call.finish_checks(begun, std::vector(begun.size(), holder));
  };
  const std::optional<std::vector<Verdict>> verdicts = epp::decide(call.policies, command, today(), finish);
  if (!verdicts) return;
  call.record(*verdicts);
  if (wants_json) return append_results(call.response.body, *verdicts, call.policies.revision());
  call.response.content_type = "application/epp+xml";
  epp::append_response(call.response.body, command, *verdicts);
}

}  // namespace idngate::api
