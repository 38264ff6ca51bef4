#include "service/bundles/store.hpp"

#include "service/base/log.hpp"
#include "service/bundles/schema.hpp"
#include "service/bundles/upkeep.hpp"

namespace idngate::bundles {
namespace {

using namespace std::chrono_literals;

constexpr auto keeping_interval = 500ms;

// Many keeping intervals, so that a replica which is busy or paused for a moment keeps its zones.
constexpr auto takeover_after = 10s;

}  // namespace

Store::Store(StoreOptions options, CurrentPolicies policies)
    : options_(std::move(options)), policies_(std::move(policies)), survey_(options_) {
  try {
    keep_zones(*policies_(), {});
  } catch (const StoreUnusable&) {
    throw;
  } catch (const StoreUnavailable& error) {
    note_outage(error);
  }
  keeper_.emplace(keeping_interval, [this](const std::stop_token& stop) {
    try {
      if (!stop.stop_requested()) keep_zones(*policies_(), stop);
    } catch (const std::exception& error) {
      note_outage(error);
    }
  });
}

void Store::use(Clock::time_point deadline, const std::function<void(Database&)>& work) {
  try {
    if (Clock::now() >= deadline) throw StoreUnavailable("the request waited too long for a connection");
    std::unique_ptr<Database> database = take_idle();
    if (!database) database = open_store(options_, deadline);
    database->set_deadline(deadline);
    try {
      work(*database);
    } catch (const OtherRevision&) {
      give_back(std::move(database));
      throw;
    }
    give_back(std::move(database));
  } catch (const OtherRevision&) {
    throw;
  } catch (const StoreUnavailable& error) {
    ++failures_;
    // One line a second at most, however many requests fail.
    const auto second = std::chrono::floor<std::chrono::seconds>(Clock::now().time_since_epoch()).count();
    if (complained_in_second_.exchange(second) != second)
      log::error(concat("a request to the store failed: ", error.what()));
    throw;
  }
}

std::unique_ptr<Database> Store::take_idle() {
  const std::scoped_lock lock(idle_mutex_);
  while (!idle_.empty()) {
    std::unique_ptr<Database> database = std::move(idle_.back());
    idle_.pop_back();
    if (database->is_alive()) return database;
  }
  return nullptr;
}

void Store::give_back(std::unique_ptr<Database> database) {
  const std::scoped_lock lock(idle_mutex_);
  idle_.push_back(std::move(database));
}

bool Store::is_settled(const std::string& revision) {
  if (settled_revision_.get() == revision) return true;
  if (is_up_) keeper_->wake();
  return false;
}

void Store::note_outage(const std::exception& error) {
  if (std::exchange(last_error_, error.what()) != error.what())
    log::error(concat("the store is unavailable: ", error.what()));
  is_up_ = false;
  database_ = nullptr;
  // Silence while the store was away says nothing about the other replicas.
  for (auto& [zone, standing] : standings_) standing.asked_at_pulse = 0;
}

void Store::keep_zones(const PolicySet& policies, const std::stop_token& stop) {
  if (!database_ || !database_->is_alive()) database_ = open_store(options_);
  std::map<std::string, ZoneState> states = zone_states(*database_);
  std::vector<Zone> own;
  for (const Zone& zone : policies.zones()) {
    if (stop.stop_requested()) return;
    if (keep_zone(zone, states[zone.name], stop)) own.push_back(zone);
  }
  const std::size_t foreign = policies.zones().size() - own.size();
  if (foreign_zones_.exchange(foreign) < foreign)
    log::warning(concat("zones that a replica with other variant rules has adopted: ", foreign));
  if (!std::exchange(last_error_, "").empty()) log::info("the store is available again");
  is_up_ = true;
  settled_revision_.exchange(policies.revision());
  survey_.cover(std::move(own));
}

/// Returns whether the zone is under this replica's rules.
bool Store::keep_zone(const Zone& zone, const ZoneState& state, const std::stop_token& stop) {
  const std::string& digest = zone.policy->collision_digest;
  Standing& standing = standings_[zone.name];
  const bool is_asked = state.pulse % 2 != 0;
  if (state.collision_digest == digest) {
    if (is_asked) ZoneRows(*database_, zone.name).advance_pulse(state.pulse);
  } else if (standing.adopted_digest != digest || state.collision_digest.empty()) {
    if (!adopt(*database_, zone, std::nullopt, stop)) return false;
  } else if (standing.asked_at_pulse != (state.pulse | 1)) {
    if (!is_asked) ZoneRows(*database_, zone.name).advance_pulse(state.pulse);
    standing.asked_at_pulse = state.pulse | 1;
    standing.asked_at = Clock::now();
    return false;
  } else {
    if (Clock::now() - standing.asked_at < takeover_after || !adopt(*database_, zone, state.pulse, stop))
      return false;
    log::warning(concat("no replica has the rules that zone ", zone.name,
                        " was under, so this one has taken it over"));
  }
  standing.adopted_digest = digest;
  return true;
}

}  // namespace idngate::bundles
