#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace idngate {

/// Threads for work that must not hold up an I/O thread. Unlike asio::thread_pool, its queue is bounded.
class WorkQueue {
 public:
  /// Its threads have a low priority, so that checks come first.
  WorkQueue(unsigned threads, std::size_t capacity);

  /// False if the queue is full.
  [[nodiscard]] bool try_push(std::function<void()> job);
  std::size_t waiting() const;

  /// Waits for the jobs that are running, and drops the others.
  void stop();

 private:
  void work(const std::stop_token& stop);

  std::size_t capacity_;
  mutable std::mutex mutex_;
  std::condition_variable_any has_work_;
  std::deque<std::function<void()>> jobs_;
  std::vector<std::jthread> threads_;
};

}  // namespace idngate
