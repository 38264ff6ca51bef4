#include "service/ledger/offline.hpp"

#include "service/store/history.hpp"
#include "service/store/leases.hpp"
#include "service/store/schema.hpp"

namespace idngate::ledger {

using namespace store;

OfflineLedger::OfflineLedger(const StoreAddress& address, Access access,
                             std::shared_ptr<const PolicySet> policies,
                             std::optional<bundle::Time> releases_after)
    : may_write_(access == Access::write || access == Access::write_or_create),
      rules_(index_.index_under(std::move(policies))) {
  if (may_write_) {
    database_ = open_store(address.options(),
                           access == Access::write ? Creation::never : Creation::if_only_one, address.id);
    database_->prepare_for_bulk_writes();
    const Transaction transaction(*database_, Purpose::read);
    load(*database_, releases_after);
    return;
  }
  try {
    const std::unique_ptr<Database> database = open_database(address.options(), IfMissing::fail);
    if (!address.id.empty()) require_store(*database, address.id);
    // An older format is read through a migration that is rolled back, so older replicas can go on using it.
    const bool is_current = format_of(*database) == current_format;
    const Transaction transaction(*database, is_current ? Purpose::read : Purpose::migration);
    if (!is_current) run_migrations(*database, Creation::never);
    load(*database, releases_after);
  } catch (const StoreError& error) {
    if (access != Access::read_if_any || error.kind() != StoreError::Kind::missing || !address.id.empty())
      throw;
  }
}

void OfflineLedger::load(Database& database, std::optional<bundle::Time> releases_after) {
  if (releases_after) released_ = read_names_released_after(database, *releases_after);
  rules_in_force_ = rules_in_force(database);
  head_ = index_.load(database);
}

std::map<std::string, std::size_t, std::less<>> OfflineLedger::names_by_zone() const {
  std::map<std::string, std::size_t, std::less<>> counts;
  const Index::Snapshot held = snapshot();
  for (Slot slot = 0; slot < held.names().slot_count(); ++slot) {
    if (!held.names().is_used(slot)) continue;
    const std::string_view zone = held.names().zone_at(slot);
    const auto known = counts.find(zone);
    ++(known != counts.end() ? known->second : counts[std::string(zone)]);
  }
  return counts;
}

void OfflineLedger::require_rules_of(const Zone& zone) const {
  const auto known = rules_in_force_.find(zone.name);
  if (known == rules_in_force_.end() || are_same_rules(known->second, zone)) return;
  throw std::runtime_error(concat("the store keeps zone ", zone.name,
                                  " under other collision rules than these policies have. Use the policies "
                                  "of the running service, or if none runs, add --adopt"));
}

void OfflineLedger::adopt_rules_of(const Zone& zone) {
  std::string& in_force = rules_in_force_[zone.name];
  if (are_same_rules(in_force, zone)) return;
  in_force = zone.policy->collision_digest;
  if (!may_write_) return;
  Transaction transaction(*database_, Purpose::lease);
  adopt_rules(*database_, {&zone, 1});
  transaction.commit();
}

void OfflineLedger::change(const Index::Planner& plan) {
  if (!may_write_) return index_.pretend(rules_, head_, plan);
  index_.catch_up(*database_);  // Most of it before the lock is taken.
  index_.write(*database_, rules_, plan);
}

void OfflineLedger::note_restore() {
  if (may_write_) store::note_restore(*database_);
}

}  // namespace idngate::ledger
