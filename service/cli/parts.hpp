#pragma once

#include <deque>
#include <future>
#include <utility>
#include <vector>

#include "core/input/record.hpp"
#include "service/base/system.hpp"

namespace idngate::cli {

/// Works on the records of a file in parts, on all cores. The calling thread reads, and takes the results
/// back in order.
template <class Result>
class Parts {
 public:
  using Records = std::vector<input::Record>;

  Parts(std::function<Result(const Records&)> work, std::function<void(Result&)> take)
      : work_(std::move(work)), take_(std::move(take)) {}

  void add(input::Record& record) {
    constexpr std::size_t part_size = 2000;
    records_.reserve(part_size);
    records_.push_back(std::move(record));
    if (records_.size() == part_size) hand_over(most_waiting_);
  }

  void finish() { hand_over(0); }

 private:
  void hand_over(std::size_t most_waiting) {
    waiting_.push_back(std::async(std::launch::async, std::cref(work_), std::exchange(records_, {})));
    for (; waiting_.size() > most_waiting; waiting_.pop_front()) {
      Result result = waiting_.front().get();
      take_(result);
    }
  }

  const std::function<Result(const Records&)> work_;
  const std::function<void(Result&)> take_;
  const std::size_t most_waiting_ = 2 * std::size_t{usable_cores()};
  Records records_;
  std::deque<std::future<Result>> waiting_;
};

}  // namespace idngate::cli
