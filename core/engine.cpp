#include <idngate/engine.hpp>

#include "core/base/unicode.hpp"
#include "core/bundle/decide.hpp"
#include "core/check/bundle.hpp"
#include "core/check/check.hpp"
#include "core/check/collides.hpp"
#include "core/check/load.hpp"

namespace idngate::v1 {
namespace {

Moment to_moment(std::chrono::sys_time<std::chrono::milliseconds> time) {
  return static_cast<Moment>(time.time_since_epoch().count());
}

CheckRequest request_of(const std::string& name, const Query& query, bool allow_reserved = false) {
  Terms terms(to_moment(query.at + query.time_of_day));
  if (!query.allow.empty() || allow_reserved || !query.notices.empty()) {
    ListTerms lists{lists::lists_to_lift(query.allow, allow_reserved)};
    for (const Notice& notice : query.notices)
      lists.notices.push_back(
          {notice.id, to_moment(notice.not_after), to_moment(notice.accepted), notice.validator});
    terms.lists = std::make_shared<ListTerms>(std::move(lists));
  }
  return {name, query.tag, terms, query.convert};
}

Answer answer_of(const Verdict& verdict) {
  Answer answer{verdict.allowed(), verdict.epp_code(), std::string(verdict.name.view()),
                to_utf8(verdict.u_label), std::string(verdict.tag())};
  if (verdict.variant_key) answer.variant_key = to_text(*verdict.variant_key).view();
  for (const Reason& reason : verdict.reasons) {
    answer.reasons.push_back({std::string(kind_of(reason.code).name), reason.message, reason.position,
                              reason.code_point, std::string(reason.list_name()),
                              reason.list ? reason.list->label : "",
                              std::string(reason.list ? reason.list->value : "")});
  }
  answer.epp_reason = verdict.epp_reason();
  for (const idngate::Flag& flag : verdict.flags)
    answer.flags.push_back({std::string(flag.list), flag.label, std::string(flag.value)});
  for (const lists::Claim& claim : verdict.claims)
    answer.claims.push_back({std::string(claim.label), std::string(claim.lookup_key),
                             std::string(claim.validator != lists::tmch ? claim.validator : "")});
  return answer;
}

}  // namespace

struct Engine::State {
  std::shared_ptr<const PolicySet> policies;

  Verdict verdict_on(const std::string& name, const Query& query) const {
    return idngate::check(*policies, request_of(name, query));
  }
};

Engine::Engine(const std::string& policy_directory, std::chrono::sys_days today) {
  const LoadResult loaded = load_policies(policy_directory, to_moment(today));
  if (!loaded.policies) throw PolicyError(join(loaded.diagnostics.lines(Severity::error), "\n"));
  state_ = std::make_shared<State>(State{loaded.policies});
}

std::string Engine::revision() const { return state_->policies->revision(); }

Answer Engine::check(const Query& query) const { return answer_of(state_->verdict_on(query.name, query)); }

std::optional<std::string> Engine::compare(const Query& query, const std::string& other) const {
  const auto disposition =
      idngate::compare(state_->verdict_on(query.name, query), state_->verdict_on(other, query));
  if (!disposition) return std::nullopt;
  return std::string(disposition->name);
}

bool Engine::collides(const Query& query, const std::string& other) const {
  return idngate::collides(state_->verdict_on(query.name, query), state_->verdict_on(other, query));
}

std::string Engine::fingerprint(const std::string& zone) const {
  const Zone* found = state_->policies->find_typed(from_utf8(zone));
  return found != nullptr ? found->policy->fingerprint : "";
}

Decision Engine::decide(const Question& question) const {
  bundle::DecideRequest request{static_cast<bundle::DecideRequest::Action>(question.action),
                                request_of(question.query.name, question.query, question.allow_reserved),
                                {question.registrar, question.registrant},
                                question.fingerprint,
                                {},
                                question.activate};
  request.name.terms.needs_notices = question.action != Question::Action::check;
  for (const HeldName& row : question.held)
    request.held.push_back({row.name, row.tag, {row.registrar, row.registrant}, row.of});

  bundle::Decision found{check_before_bundles(*state_->policies, request.name)};
  bundle::decide(request, *state_->policies, found);
  Decision decision{
      static_cast<Decision::Status>(found.fault), found.cause, {}, found.bundle, found.activate};
  if (found.fault == bundle::Decision::Fault::none && question.action != Question::Action::move)
    decision.answer = answer_of(found.verdict);
  for (const bundle::Move& move : found.moves)
    decision.moves.push_back({move.name, "", move.holder.registrar, move.holder.registrant});
  return decision;
}

}  // namespace idngate::v1
