#include "service/api/call.hpp"
#include "service/api/command_request.hpp"
#include "service/api/routes.hpp"
#include "service/guard/answer.hpp"

namespace idngate::api {
namespace {

using guard::Action;

/// Only the routine knows which round was the last. So a first round's "allowed" counts as provisional, and a
/// later round adds only what the names have decided.
void record_round(const Call& call, const guard::Round& round, const guard::Plan& plan) {
  const guard::Command& command = round.command;
  const int code = plan.outcome.code(command.epp.verb);
  const std::string_view action =
      command.epp.fault ? "unknown" : word_for(command.action, guard::action_words);
  ops::TrafficMetrics& traffic = call.services.traffic;
  traffic.count_command(action, round.is_first, code);
  if (const Zone* zone = call.policies().find(round.outdated_zone);
      !round.stored_fingerprint.empty() &&
      (zone == nullptr || zone->policy->fingerprint != round.stored_fingerprint))
    call.report_outdated_keys(zone);

  const bool has_verdicts =
      command.action <= Action::create && !plan.outcome.fault && !command.epp.claims_check;
  for (const Verdict& verdict : has_verdicts ? plan.outcome.verdicts : std::span<const Verdict>()) {
    const bool has_met_names = verdict.passed_policy && verdict.collisions_checked;
    if (round.is_first || has_met_names)
      traffic.count_verdicts({&verdict, 1}, /*is_provisional=*/round.is_first);
  }

  ops::DecisionLog* log = call.services.decision_log;
  if (log == nullptr) return;
  ops::Occasion occasion = call.occasion(command.ids.registrar, command.epp.client_transaction);
  occasion.action = action;
  occasion.held = round.held.size();
  occasion.round = round.is_first ? "first" : "later";
  occasion.is_dry_run = command.dry_run;
  if (has_verdicts) return log->record(plan.outcome.verdicts, occasion);
  log->record_outcome(command.epp.names.empty() ? "" : command.epp.names[0], code, plan.moves, occasion);
}

}  // namespace

Task answer_command(Call& call) {
  if (!call.request.query().empty())
    throw http::Problem(400, "This call takes its fields in the JSON body, not in the URL");
  Arguments arguments;
  guard::Round round;
  co_await call.compute_if(call.request.body.size() > large_body,
                           [&] { round = read_round(call.request.body, call.policies(), arguments); });

  const Moment now = current_moment();
  co_await call.compute_if(is_long(round, call.policies(), now), [&] {
    const guard::Plan plan = plan_command(round.command, round.held, call.policies(), now);
    record_round(call, round, plan);
    append_answer(call.response.body, round, plan, call.policies());
  });
}

}  // namespace idngate::api
