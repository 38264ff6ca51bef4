#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace idngate {

/// Calls a function on a thread of its own: at each interval, when woken, and a last time when it is told
/// to stop. Declare it as the last member, so that it stops before what the function uses goes away.
class Ticker {
 public:
  using Tick = std::function<void(const std::stop_token&)>;

  Ticker(std::chrono::milliseconds interval, Tick tick)
      : thread_([this, interval, call = std::move(tick)](const std::stop_token& stop) {
          for (bool is_last = false; !is_last;) {
            std::unique_lock lock(mutex_);
            woken_.wait_for(lock, stop, interval, [this] { return std::exchange(is_due_, false); });
            lock.unlock();
            is_last = stop.stop_requested();
            call(stop);
          }
        }) {}

  void wake() {
    std::unique_lock lock(mutex_);
    is_due_ = true;
    lock.unlock();
    woken_.notify_one();
  }

 private:
  std::mutex mutex_;
  std::condition_variable_any woken_;
  bool is_due_ = false;
  std::jthread thread_;
};

}  // namespace idngate
