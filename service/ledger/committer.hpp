#pragma once

#include <deque>

#include "service/base/guarded.hpp"
#include "service/base/task.hpp"
#include "service/base/ticker.hpp"
#include "service/ledger/health.hpp"
#include "service/ledger/index.hpp"
#include "service/store/leases.hpp"

namespace idngate::ledger {

/// Another live replica has newer collision rules for a zone, so this one must not sell in it.
class StaleRules : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What a request plans on, while the head is locked.
struct Writing {
  bundle::Draft& draft;
  const Rules& rules;  ///< The newest of this replica, which may be newer than the request.
  const std::set<std::string>& stale_zones;

  // Each of these throws StaleRules if the answer needs newer rules than this replica has.
  void require_current_rules(const std::string& zone) const;
  void require_current_rules(const Verdict& verdict) const;

  /// No plan should give two holders colliding names. If one would, this throws and changes nothing.
  void adopt(bundle::Changes plan) const;

  /// Without that check, for a change that the registry has committed already.
  void adopt_fact(bundle::Changes plan) const;
};

/// Writes to the store, on a thread of its own. All requests that are waiting share one transaction. It also
/// keeps the replica's lease.
class Committer {
 public:
  /// It may be called again, if its transaction fails through another request. What it throws goes to its
  /// caller.
  using Plan = std::function<void(const Writing&)>;
  using UseStore = std::function<void(const std::function<void(store::Database&)>&)>;

  Committer(Index& index, const Guarded<Rules>& rules, UseStore use_store, Health& health,
            std::size_t capacity);

  /// Completes once the plan is committed. The plan is never called after that.
  void submit(Plan plan, bundle::Origin origin, Completion done, Clock::time_point deadline);

  /// Fails the requests whose time is up. One that is being written may still be committed.
  void expire(Clock::time_point now);

  /// Tells the store of the current rules now, if it can be reached.
  void renew_lease();

  std::size_t waiting() const;
  std::size_t stale_zones() const { return stale_zone_count_; }

 private:
  struct Job {
    Plan plan;
    bundle::Origin origin;
    Completion done;
    Clock::time_point deadline;
    std::exception_ptr refusal;
    std::mutex mutex;  ///< Held while the plan runs, which uses the memory of the waiting task.
    bool is_completed = false;
  };
  using Jobs = std::vector<std::shared_ptr<Job>>;

  void tick(const std::stop_token& stop);
  void commit(const Jobs& jobs);
  void write(store::Database& database, const Jobs& jobs);
  void renew_lease(store::Database& database, const Rules& rules);
  void write_lease(const std::function<void(store::Database&)>& work);
  void note_stale(const std::set<std::string>& zones);
  void complete(Job& job, const std::optional<store::StoreError>& failure);

  Index& index_;
  const Guarded<Rules>& rules_;
  const UseStore use_store_;
  Health& health_;
  const std::size_t capacity_;
  std::atomic<std::size_t> stale_zone_count_ = 0;

  mutable std::mutex mutex_;
  Jobs queued_;
  Jobs running_;

  std::timed_mutex writing_;  ///< Guards what follows, and keeps this class to one connection.
  store::Lease lease_;
  std::weak_ptr<const PolicySet> leased_policies_;
  Clock::time_point next_renewal_;
  Ticker ticker_;
};

}  // namespace idngate::ledger
