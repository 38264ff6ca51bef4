#pragma once

#include "core/policy/policy.hpp"
#include "service/base/guarded.hpp"
#include "service/base/ticker.hpp"
#include "service/bundles/database.hpp"

namespace idngate::bundles {

/// Looks through a zone's held names in the background whenever its rules change, and logs the conflicts.
class Survey {
 public:
  explicit Survey(StoreOptions options);

  /// Sets the zones to look after.
  void cover(std::vector<Zone> zones) { zones_.exchange(std::move(zones)); }

  /// By zone, as of its last survey.
  std::map<std::string, std::size_t> conflicts() const { return conflicts_.get(); }

 private:
  void survey_changed_zones(const std::stop_token& stop);

  const StoreOptions options_;
  Guarded<std::vector<Zone>> zones_;
  Guarded<std::map<std::string, std::size_t>> conflicts_;
  /// Under which rules, and when.
  std::map<std::string, std::pair<std::string, Clock::time_point>> surveyed_;
  Ticker ticker_;
};

}  // namespace idngate::bundles
