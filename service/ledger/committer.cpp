#include "service/ledger/committer.hpp"

#include "core/bundle/guards.hpp"
#include "service/base/log.hpp"

namespace idngate::ledger {
namespace {

using namespace std::chrono_literals;
using store::StoreError;

constexpr auto renewal_interval = 2s;

}  // namespace

void Writing::require_current_rules(const std::string& zone) const {
  if (stale_zones.contains(zone))
    throw StaleRules(concat("Another replica has newer collision rules for zone ", zone,
                            ", so this one makes no claims there"));
}

void Writing::require_current_rules(const Verdict& verdict) const {
  if (bundle::needs_current_rules(verdict)) require_current_rules(verdict.zone->name);
}

void Writing::adopt(bundle::Changes plan) const {
  if (const auto other = find_new_conflict(plan, draft))
    throw std::logic_error(
        concat("its plan would have given two holders names that collide, one being ", other->name()));
  adopt_fact(std::move(plan));
}

void Writing::adopt_fact(bundle::Changes plan) const {
  const auto stale = std::ranges::find_if(
      plan, [&](const bundle::Change& change) { return stale_zones.contains(change.name.zone); });
  if (stale != plan.end() && needs_current_rules(plan, draft)) require_current_rules(stale->name.zone);
  draft.adopt(std::move(plan));
}

Committer::Committer(Index& index, const Guarded<Rules>& rules, UseStore use_store, Health& health,
                     std::size_t capacity)
    : index_(index),
      rules_(rules),
      use_store_(std::move(use_store)),
      health_(health),
      capacity_(capacity),
      ticker_(500ms, [this](const std::stop_token& stop) { tick(stop); }) {}

void Committer::submit(Plan plan, bundle::Origin origin, Completion done, Clock::time_point deadline) {
  auto job = std::make_shared<Job>();
  job->plan = std::move(plan);
  job->origin = std::move(origin);
  job->done = done;
  job->deadline = deadline;
  std::unique_lock lock(mutex_);
  if (queued_.size() >= capacity_)
    throw StoreError(StoreError::Kind::passing, "too many requests are waiting");
  queued_.push_back(std::move(job));
  if (queued_.size() > 1) return;
  lock.unlock();
  ticker_.wake();
}

void Committer::tick(const std::stop_token& stop) {
  const std::scoped_lock writing(writing_);
  if (stop.stop_requested()) return write_lease([this](store::Database& database) { lease_.end(database); });
  if (Clock::now() >= next_renewal_)
    write_lease([this](store::Database& database) { renew_lease(database, rules_.get()); });
  std::unique_lock lock(mutex_);
  const Jobs jobs = running_ = std::exchange(queued_, {});
  lock.unlock();
  if (!jobs.empty() && !stop.stop_requested()) commit(jobs);
}

void Committer::commit(const Jobs& jobs) {
  std::optional<StoreError> failure;
  try {
    use_store_([&](store::Database& database) { write(database, jobs); });
  } catch (const std::exception& error) {
    const auto* known = dynamic_cast<const StoreError*>(&error);
    const bool is_bad_value = known != nullptr && known->kind() == StoreError::Kind::bad_value;
    // One request's value must not fail the others.
    if (is_bad_value && jobs.size() > 1) {
      for (const auto& job : jobs) commit({job});
      return;
    }
    health_.note_failed_write(error);
    failure.emplace(is_bad_value ? known->kind() : StoreError::Kind::passing, error.what());
  }
  for (const auto& job : jobs) {
    const std::scoped_lock lock(job->mutex);
    complete(*job, failure);
  }
}

/// All jobs share one transaction and one draft, so each plan sees the changes of those before it. A plan
/// that throws is refused alone.
void Committer::write(store::Database& database, const Jobs& jobs) {
  const Rules rules = rules_.get();
  if (leased_policies_.lock() != rules.policies) renew_lease(database, rules);
  const auto plan_all = [&](bundle::Draft& draft) {
    const std::set<std::string> stale = lease_.stale_zones(database);
    note_stale(stale);
    for (const auto& job : jobs) {
      const std::scoped_lock lock(job->mutex);
      job->refusal = nullptr;
      draft.sign(job->origin);
      try {
        if (!job->is_completed) job->plan({draft, rules, stale});
      } catch (...) {
        job->refusal = std::current_exception();
      }
    }
  };
  index_.write(database, rules, plan_all, [&] { lease_.queue_read_of_others(database); });
}

void Committer::complete(Job& job, const std::optional<StoreError>& failure) {
  if (std::exchange(job.is_completed, true)) return;
  if (failure) health_.count_failed_requests(1);
  job.done(failure ? failure->copy() : std::move(job.refusal));
}

void Committer::expire(Clock::time_point now) {
  const auto fail_if_late = [&](const std::shared_ptr<Job>& job) {
    if (job->deadline > now) return false;
    const std::unique_lock lock(job->mutex, std::try_to_lock);
    if (lock) complete(*job, StoreError(StoreError::Kind::passing, "no answer in time"));
    return lock.owns_lock();
  };
  const std::scoped_lock lock(mutex_);
  std::erase_if(queued_, fail_if_late);
  std::erase_if(running_, fail_if_late);
}

void Committer::renew_lease() {
  // If a transaction hangs, the next one renews the lease before it writes.
  const std::unique_lock lock(writing_, std::chrono::system_clock::now() + 500ms);
  if (lock) write_lease([this](store::Database& database) { renew_lease(database, rules_.get()); });
}

/// No request waits for a lease, so a failure goes to the log and the metrics.
void Committer::write_lease(const std::function<void(store::Database&)>& work) {
  try {
    if (health_.is_up()) use_store_(work);
  } catch (const std::exception& error) {
    health_.note_lease(false);
    health_.note_failed_write(error);
  }
}

void Committer::renew_lease(store::Database& database, const Rules& rules) {
  next_renewal_ = Clock::now() + renewal_interval;
  leased_policies_.reset();
  // A store that has become another must not be written to.
  index_.catch_up(database);
  lease_.renew(database, *rules.policies);
  leased_policies_ = rules.policies;
  store::Transaction transaction(database, store::Purpose::read);
  lease_.queue_read_of_others(database);
  database.flush();
  note_stale(lease_.stale_zones(database));
  transaction.commit();
  health_.note_lease(true);
}

void Committer::note_stale(const std::set<std::string>& zones) {
  if (stale_zone_count_.exchange(zones.size()) < zones.size()) {
    log::warning(concat("another replica has newer collision rules for ", *zones.begin(),
                        zones.size() > 1 ? " and other zones" : "", ", so claims there get 503"));
  }
}

std::size_t Committer::waiting() const {
  const std::scoped_lock lock(mutex_);
  return queued_.size();
}

}  // namespace idngate::ledger
