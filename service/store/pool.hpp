#pragma once

#include <mutex>

#include "service/store/database.hpp"

namespace idngate::store {

/// Idle connections to a store of the current format. It has at most as many as threads use it at once.
class Pool {
 public:
  explicit Pool(StoreOptions options) : options_(std::move(options)) {}

  /// Lends a connection. After a failure all idle ones are closed too, since after a fail-over each would
  /// cost a timeout of its own.
  void use(const std::function<void(Database&)>& work);

 private:
  std::unique_ptr<Database> take();

  const StoreOptions options_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Database>> idle_;
};

}  // namespace idngate::store
