#include "service/api/last_stage.hpp"

#include "core/bundle/admission.hpp"
#include "core/check/bundle.hpp"

namespace idngate::api {

Task finish_checks(const Call& call, std::span<Verdict> verdicts,
                   std::function<bundle::Holder(std::size_t)> holder_of) {
  // One read of the store serves all the verdicts, and most requests need none.
  bool needs_store = false;
  for (std::size_t i = 0; i < verdicts.size() && call.services.ledger != nullptr && !needs_store; ++i)
    needs_store = verdicts[i].variant_key && bundle::depends_on_holdings(verdicts[i], holder_of(i));
  if (needs_store) co_await call.ledger().current(call.loop, call.request.arrived);

  const auto finish = [&](std::size_t i) {
    if (needs_store) return finish_check(verdicts[i], holder_of(i), call.held());
    finish_check(verdicts[i], holder_of(i), bundle::Holdings(call.policies()));
  };
  // Counting variants, or comparing with a crowd of held names, would hold up the other connections of this
  // loop.
  const auto is_long = [&](const Verdict& verdict) {
    return (verdict.allowed() && needs_counting(verdict)) ||
           (needs_store &&
            call.held().is_crowded(bundle::set_key_of(*verdict.zone, verdict.variant_key.value())));
  };
  std::vector<std::size_t> long_ones;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (verdicts[i].variant_key) is_long(verdicts[i]) ? long_ones.push_back(i) : finish(i);
  }
  if (!long_ones.empty()) co_await call.compute([&] { std::ranges::for_each(long_ones, finish); });
}

}  // namespace idngate::api
