#include <idngate/engine.hpp>

#include "core/base/unicode.hpp"
#include "core/check/bundle.hpp"
#include "core/check/check.hpp"
#include "core/check/collides.hpp"
#include "core/check/load.hpp"

namespace idngate::v1 {
namespace {

Day to_day(std::chrono::sys_days date) { return static_cast<Day>(date.time_since_epoch().count()); }

}  // namespace

struct Engine::State {
  std::shared_ptr<const PolicySet> policies;

  Verdict verdict_on(const std::string& name, const Query& query) const {
    return idngate::check(*policies, {name, query.tag, to_day(query.at), query.convert});
  }
};

Engine::Engine(const std::string& policy_directory, std::chrono::sys_days today) {
  const LoadResult loaded = load_policies(policy_directory, to_day(today));
  if (!loaded.policies) throw PolicyError(join(loaded.diagnostics.lines(Severity::error), "\n"));
  state_ = std::make_shared<State>(State{loaded.policies});
}

std::string Engine::revision() const { return state_->policies->revision(); }

Answer Engine::check(const Query& query) const {
  const Verdict verdict = state_->verdict_on(query.name, query);
  Answer answer{verdict.allowed(), verdict.epp_code(), std::string(verdict.name.view()),
                to_utf8(verdict.u_label), std::string(verdict.tag())};
  if (verdict.variant_key) answer.variant_key = to_text(*verdict.variant_key).view();
  for (const Reason& reason : verdict.reasons) {
    answer.reasons.push_back(
        {std::string(kind_of(reason.code).name), reason.message, reason.position, reason.code_point});
  }
  return answer;
}

std::optional<std::string> Engine::compare(const Query& query, const std::string& other) const {
  const auto disposition =
      idngate::compare(state_->verdict_on(query.name, query), state_->verdict_on(other, query));
  if (!disposition) return std::nullopt;
  return std::string(disposition->name);
}

bool Engine::collides(const Query& query, const std::string& other) const {
  return idngate::collides(state_->verdict_on(query.name, query), state_->verdict_on(other, query));
}

}  // namespace idngate::v1
