#include "service/ledger/health.hpp"

#include "core/base/text.hpp"
#include "service/base/log.hpp"

namespace idngate::ledger {

using Kind = store::StoreError::Kind;

void Health::note_read(Clock::time_point time) {
  current_as_of_ = time;
  if (is_up_.exchange(true)) return;
  const std::scoped_lock lock(mutex_);
  if (!last_error_.empty()) log::info("the store is available again");
  last_error_.clear();
  was_reached_ = true;
  has_changed_ = false;
}

void Health::note_failed_read(const std::exception& error) {
  const auto* known = dynamic_cast<const store::StoreError*>(&error);
  const Kind kind = known != nullptr ? known->kind() : Kind::passing;
  const std::scoped_lock lock(mutex_);
  is_up_ = false;
  is_error_lasting_ = kind != Kind::passing;
  if (was_reached_ && (kind == Kind::missing || kind == Kind::changed)) has_changed_ = true;
  if (last_error_ == error.what()) return;
  last_error_ = error.what();
  log::error(concat(
      is_error_lasting_ ? "the store cannot be used until this is mended: " : "the store is unavailable: ",
      last_error_));
}

void Health::note_failed_write(const std::exception& error) {
  const std::scoped_lock lock(mutex_);
  if (Clock::now() < next_complaint_ || last_error_ == error.what()) return;
  next_complaint_ = Clock::now() + std::chrono::seconds(1);
  log::error(concat("a request to the store failed: ", error.what()));
}

std::string Health::lasting_error() const {
  const std::scoped_lock lock(mutex_);
  return !was_reached_ && is_error_lasting_ ? last_error_ : "";
}

}  // namespace idngate::ledger
