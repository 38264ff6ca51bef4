#pragma once

#include <atomic>
#include <cstddef>

namespace idngate::http {

/// Limits the memory in the large requests and responses of all connections. Any thread may call it.
class BufferBudget {
 public:
  /// `total` is the sum of all buffers, which the metrics read too.
  BufferBudget(std::size_t limit, std::atomic<std::size_t>& total) : limit_(limit), total_(total) {}

  /// Counts a buffer that went from one size to another. False if it grew and the limit is passed. It is
  /// counted even then, until its owner reports that it is gone.
  [[nodiscard]] bool resize(std::size_t from, std::size_t to);

 private:
  void return_freed_memory(std::size_t allocated);

  std::size_t limit_;
  std::atomic<std::size_t>& total_;
  std::atomic<std::size_t> allocated_since_trim_ = 0;
};

}  // namespace idngate::http
