#include "service/store/pool.hpp"

#include "service/store/schema.hpp"

namespace idngate::store {

void Pool::use(const std::function<void(Database&)>& work) {
  std::unique_ptr<Database> database = take();
  try {
    work(*database);
  } catch (const StoreError&) {
    std::vector<std::unique_ptr<Database>> closing;
    const std::scoped_lock lock(mutex_);
    closing.swap(idle_);
    throw;
  }
  const std::scoped_lock lock(mutex_);
  idle_.push_back(std::move(database));
}

std::unique_ptr<Database> Pool::take() {
  for (;;) {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) break;
    std::unique_ptr<Database> database = std::move(idle_.back());
    idle_.pop_back();
    lock.unlock();
    if (database->is_alive()) return database;
  }
  return open_current_store(options_);
}

}  // namespace idngate::store
