// The part of a replica that follows the store and writes to it. The store has the held names, a log of their
// changes, and the head, which is one row with the log's last position. It has no variant keys: each replica
// makes those under its own rules, for an index in its memory.
//
// - A check must see every change that was acknowledged before it arrived. So the replica reads the head
//   after the check has arrived, and the log too if the head has moved. All waiting checks share one read.
// - A change locks the head, catches up with the log, plans in memory, writes and commits. All waiting
//   changes share one transaction. Because of the lock, the log is in the order of the commits. A sequence
//   would not give that order.
// - New rules make the replica build a second index beside the first. In the database, only its lease
//   changes.
// - A store that has gone back in time could grow to the same position again, so each transaction also
//   leaves a random mark that tells the two histories apart.
//
// There is one head for the whole store. So zones can join and leave sets without any change to the locks,
// and one read serves the checks in all zones. The price is that all writers take turns.
#pragma once

#include "service/ledger/committer.hpp"
#include "service/ledger/conflict_count.hpp"
#include "service/ledger/follower.hpp"
#include "service/ledger/local_head.hpp"
#include "service/store/pool.hpp"
#include "service/store/schema.hpp"

namespace idngate::ledger {

struct LedgerOptions {
  store::StoreOptions store;
  std::string store_id;  ///< If set, no other store is served, and none is made.
  std::size_t max_queued = 1024;
  bool is_read_only = false;  ///< Then it has no committer, and so no lease.
};

/// The store of a running service. What waits here throws store::StoreError if the store fails or is too
/// slow.
class Ledger {
 public:
  explicit Ledger(LedgerOptions options);

  /// Indexes the held names under a policy set, and makes claims follow it from now on.
  Rules adopt(std::shared_ptr<const PolicySet> policies);

  /// Opens the store, which only here may be made, and loads it. It follows the first adopt(). Throws if that
  /// store can never be served. One that is merely down is tried again.
  void start();

  /// Ends the threads. No waiting task is handed back after this.
  void stop();

  /// Awaits a moment at which the index has every change that was acknowledged before the call.
  auto current(Loop& loop, Clock::time_point arrived) {
    return Pending(
        loop, [this, arrived](Completion done) { follower_->await(done, arrived + options_.store.timeout); });
  }

  /// Valid once current() has been awaited.
  Index::Snapshot snapshot(const Rules& rules) const { return {index_, rules}; }

  /// Awaits the commit of what `plan` adds to the draft.
  template <class Plan>
  auto write(Loop& loop, Clock::time_point arrived, const bundle::Origin& origin, Plan plan) {
    return Pending(loop, [this, arrived, &origin, plan](Completion done) {
      committer_->submit(plan, origin, done, arrived + options_.store.timeout);
    });
  }

  /// Lends a connection, to read what the index does not have. It blocks.
  void read(Clock::time_point arrived, const std::function<void(store::Database&)>& work);

  const Index& index() const { return index_; }

  const Health& health() const { return health_; }
  std::size_t names() const { return index_.size(); }
  std::size_t waiting() const { return follower_->waiting() + (committer_ ? committer_->waiting() : 0); }
  std::size_t stale_zones() const { return committer_ ? committer_->stale_zones() : 0; }
  bool is_read_only() const { return options_.is_read_only; }
  auto conflicts() const { return conflicts_->by_zone(); }

 private:
  void load(store::Creation creation);
  void use_store(const std::function<void(store::Database&)>& work);

  const LedgerOptions options_;
  Index index_;
  Guarded<Rules> rules_;
  Health health_;
  store::Pool pool_;
  LocalHead local_head_;
  std::mutex lifetime_;  ///< Keeps a reload from using the committer while it stops.

  std::optional<Committer> committer_;
  std::optional<Follower> follower_;
  std::optional<ConflictCount> conflicts_;
  std::optional<Ticker> deadlines_;
};

}  // namespace idngate::ledger
