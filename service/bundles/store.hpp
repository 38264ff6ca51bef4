#pragma once

#include <atomic>
#include <functional>

#include "service/bundles/survey.hpp"
#include "service/bundles/zone_rows.hpp"

namespace idngate::bundles {

/// The store of a running service: its connections, and a thread that keeps it under the live policy.
///
/// A replica that loads new rules for a zone adopts the zone at once, and replicas with other rules get
/// OtherRevision there. If no replica has the adopted rules any more, one of the others takes over.
class Store {
 public:
  using CurrentPolicies = std::function<std::shared_ptr<const PolicySet>()>;

  /// Adopts the zones before it returns. Throws StoreUnusable. A store that is merely down is tried again.
  Store(StoreOptions options, CurrentPolicies policies);

  Clock::duration timeout() const { return options_.timeout; }

  /// Lends a connection. Throws StoreUnavailable.
  void use(Clock::time_point deadline, const std::function<void(Database&)>& work);

  /// Whether the zones of this revision are in order. If not, it hurries that along.
  bool is_settled(const std::string& revision);

  bool is_up() const { return is_up_; }
  std::size_t failures() const { return failures_; }
  std::size_t foreign_zones() const { return foreign_zones_; }
  std::map<std::string, std::size_t> conflicts() const { return survey_.conflicts(); }

 private:
  struct Standing {
    std::string adopted_digest;
    std::int64_t asked_at_pulse = 0;
    Clock::time_point asked_at;
  };

  std::unique_ptr<Database> take_idle();
  void give_back(std::unique_ptr<Database> database);
  void keep_zones(const PolicySet& policies, const std::stop_token& stop);
  bool keep_zone(const Zone& zone, const ZoneState& state, const std::stop_token& stop);
  void note_outage(const std::exception& error);

  const StoreOptions options_;
  const CurrentPolicies policies_;
  std::mutex idle_mutex_;
  std::vector<std::unique_ptr<Database>> idle_;
  std::atomic<bool> is_up_ = false;
  std::atomic<std::size_t> failures_ = 0;
  std::atomic<std::size_t> foreign_zones_ = 0;
  std::atomic<std::int64_t> complained_in_second_ = 0;
  Guarded<std::string> settled_revision_;
  Survey survey_;

  // The keeping thread's own.
  std::unique_ptr<Database> database_;
  std::map<std::string, Standing> standings_;
  std::string last_error_;
  std::optional<Ticker> keeper_;
};

}  // namespace idngate::bundles
