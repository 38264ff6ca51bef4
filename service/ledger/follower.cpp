#include "service/ledger/follower.hpp"

#include <map>

namespace idngate::ledger {

using store::StoreError;

Follower::Follower(std::function<void()> catch_up, std::function<bool()> is_surely_current, Health& health,
                   std::size_t capacity)
    : catch_up_(std::move(catch_up)),
      is_surely_current_(std::move(is_surely_current)),
      health_(health),
      capacity_(capacity),
      ticker_(std::chrono::milliseconds(250), [this](const std::stop_token& stop) {
        if (!stop.stop_requested()) read();
      }) {}

void Follower::await(Completion done, Clock::time_point deadline) {
  {
    const std::scoped_lock lock(mutex_);
    if (waiters_.size() >= capacity_)
      throw StoreError(StoreError::Kind::passing, "too many requests are waiting");
    waiters_.push_back({done, deadline, reads_begun_});
  }
  // The loop first reads the other requests that have come, so that they share the read.
  if (is_wake_posted_.exchange(true)) return;
  done.loop->post([this] {
    is_wake_posted_ = false;
    read_here_or_wake();
  });
}

template <class Predicate>
void Follower::complete_while(Predicate is_due, const std::optional<StoreError>& failure) {
  std::map<Loop*, std::vector<std::coroutine_handle<>>> tasks;
  {
    const std::scoped_lock lock(mutex_);
    for (; !waiters_.empty() && is_due(waiters_.front()); waiters_.pop_front()) {
      const Completion& done = waiters_.front().done;
      tasks[done.loop].push_back(done.task);
      if (!failure) continue;
      *done.error = failure->copy();
      health_.count_failed_requests(1);
    }
  }
  // One post for each loop, which would otherwise be woken for every task.
  for (auto& [loop, own] : tasks) {
    loop->post([ready = std::move(own)] {
      for (const std::coroutine_handle<> task : ready) task.resume();
    });
  }
}

std::uint64_t Follower::begin_read() {
  const std::scoped_lock lock(mutex_);
  return ++reads_begun_;
}

void Follower::read_here_or_wake() {
  const std::uint64_t number = begin_read();
  if (!health_.is_up() || !is_surely_current_()) return ticker_.wake();
  complete_while([number](const Waiter& waiter) { return waiter.reads_begun < number; }, std::nullopt);
}

void Follower::read() {
  const std::uint64_t number = begin_read();
  std::optional<StoreError> failure;
  try {
    const Clock::time_point start = Clock::now();
    catch_up_();
    health_.note_read(start);
  } catch (const std::exception& error) {
    health_.note_failed_read(error);
    failure.emplace(StoreError::Kind::passing, error.what());
  }
  complete_while([number](const Waiter& waiter) { return waiter.reads_begun < number; }, failure);
}

void Follower::expire(Clock::time_point now) {
  complete_while([now](const Waiter& waiter) { return waiter.deadline <= now; },
                 StoreError(StoreError::Kind::passing, "no answer in time"));
}

std::size_t Follower::waiting() const {
  const std::scoped_lock lock(mutex_);
  return waiters_.size();
}

}  // namespace idngate::ledger
