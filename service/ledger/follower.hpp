#pragma once

#include <deque>

#include "service/base/task.hpp"
#include "service/base/ticker.hpp"
#include "service/ledger/health.hpp"

namespace idngate::ledger {

/// Keeps the index current, on a thread of its own. All requests that are waiting share one read of the head.
class Follower {
 public:
  /// `catch_up` throws if it fails. `is_surely_current` is asked first, on a loop's thread, so it must not
  /// wait.
  Follower(std::function<void()> catch_up, std::function<bool()> is_surely_current, Health& health,
           std::size_t capacity);

  /// Completes once a read that began after this call has ended. Called on the completion's loop.
  void await(Completion done, Clock::time_point deadline);

  /// Fails the requests whose time is up, even while a read hangs.
  void expire(Clock::time_point now);

  std::size_t waiting() const;

 private:
  struct Waiter {
    Completion done;
    Clock::time_point deadline;
    std::uint64_t reads_begun;  ///< When it came.
  };

  std::uint64_t begin_read();
  void read_here_or_wake();
  void read();

  template <class Predicate>
  void complete_while(Predicate is_due, const std::optional<store::StoreError>& failure);

  const std::function<void()> catch_up_;
  const std::function<bool()> is_surely_current_;
  Health& health_;
  const std::size_t capacity_;

  mutable std::mutex mutex_;
  std::deque<Waiter> waiters_;
  std::uint64_t reads_begun_ = 0;
  std::atomic<bool> is_wake_posted_ = false;
  Ticker ticker_;
};

}  // namespace idngate::ledger
