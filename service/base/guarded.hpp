#pragma once

#include <mutex>
#include <utility>

namespace idngate {

/// A value that one thread replaces while others take copies.
template <class Value>
class Guarded {
 public:
  Value get() const {
    const std::scoped_lock lock(mutex_);
    return value_;
  }

  /// Returns the old value, so that it is destroyed outside the lock.
  Value exchange(Value value) {
    const std::scoped_lock lock(mutex_);
    return std::exchange(value_, std::move(value));
  }

 private:
  mutable std::mutex mutex_;
  Value value_{};
};

}  // namespace idngate
