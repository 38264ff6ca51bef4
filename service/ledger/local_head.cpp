#include "service/ledger/local_head.hpp"

#include "service/store/schema.hpp"

namespace idngate::ledger {

LocalHead::LocalHead(store::StoreOptions options) : options_(std::move(options)) { options_.timeout = {}; }

void LocalHead::open() {
  const std::scoped_lock lock(mutex_);
  if (has_failed_.exchange(false)) {
    database_.reset();
    confirmed_.reset();
  }
  try {
    if (!database_) database_ = store::open_current_store(options_);
  } catch (const store::StoreError&) {
    // The store may be locked for a moment. The next call tries again.
  }
}

bool LocalHead::try_confirm(const std::function<bool(const store::Head&)>& is_known) {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !database_ || has_failed_) return false;
  try {
    const Clock::time_point start = Clock::now();
    // The mark comes first, so that a commit during the read changes it.
    const std::optional<store::CommitMark> mark = database_->commit_mark();
    if (database_->is_alive()) {
      if (!is_known(read_head(*database_, store::Reading::alone))) return false;
      confirmed_ = mark;
      confirmed_until_ = start + std::chrono::milliseconds(1);
      return true;
    }
  } catch (const store::StoreError&) {
    // Closing may write, so it is left to open().
  }
  has_failed_ = true;
  return false;
}

bool LocalHead::is_unchanged(Clock::time_point now) {
  if (now >= confirmed_until_.load()) return false;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  return lock && database_ && !has_failed_ && confirmed_ && database_->commit_mark() == confirmed_;
}

}  // namespace idngate::ledger
