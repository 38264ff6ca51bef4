#pragma once

#include "service/base/guarded.hpp"
#include "service/base/ticker.hpp"
#include "service/ledger/index.hpp"

namespace idngate::ledger {

/// Calls `report` with the zone and the description of each conflict. Changes go on meanwhile.
void find_conflicts(const Index& index, const Rules& rules,
                    const std::function<void(std::string_view, const std::string&)>& report,
                    const std::stop_token& stop = {});

/// Counts and logs the conflicts among held names in the background, after each change of policy and hourly.
class ConflictCount {
 public:
  ConflictCount(const Index& index, const Guarded<Rules>& rules);

  /// For the zones that were loaded at the last count.
  std::map<std::string, std::size_t, std::less<>> by_zone() const { return counts_.get(); }

 private:
  void count(const std::stop_token& stop);

  const Index& index_;
  const Guarded<Rules>& rules_;
  Guarded<std::map<std::string, std::size_t, std::less<>>> counts_;
  std::string seen_revision_;
  std::string counted_under_;
  Clock::time_point next_count_;
  Ticker ticker_;
};

}  // namespace idngate::ledger
