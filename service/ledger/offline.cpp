#include "service/ledger/offline.hpp"

#include "service/store/leases.hpp"
#include "service/store/schema.hpp"

namespace idngate::ledger {

using namespace store;

StoreOptions offline_options(const std::string& location) { return {location, std::chrono::seconds(60)}; }

OfflineLedger::OfflineLedger(const std::string& location, Access access,
                             std::shared_ptr<const PolicySet> policies)
    : may_write_(access == Access::write || access == Access::write_or_create),
      rules_(index_.index_under(std::move(policies))) {
  const StoreOptions options = offline_options(location);
  if (may_write_) {
    database_ = open_store(options, access == Access::write ? Creation::never : Creation::if_only_one);
    database_->prepare_for_bulk_writes();
    Transaction transaction(*database_, Purpose::read);
    head_ = index_.load(*database_);
  } else {
    try {
      load_unchanged(options);
    } catch (const StoreError& error) {
      if (access != Access::read_if_any || error.kind() != StoreError::Kind::missing) throw;
    }
  }
  if (database_) rules_in_force_ = rules_in_force(*database_);
}

void OfflineLedger::load_unchanged(const StoreOptions& options) {
  std::unique_ptr<Database> database = open_database(options, IfMissing::fail);
  const bool is_current = format_of(*database) == current_format;
  {
    // An older format is read through a migration that is rolled back, so older replicas can go on using it.
    const Transaction transaction(*database, is_current ? Purpose::read : Purpose::migration);
    if (!is_current) run_migrations(*database, Creation::never);
    head_ = index_.load(*database);
  }
  if (is_current) database_ = std::move(database);
}

void OfflineLedger::require_rules_of(const Zone& zone, bool may_adopt) {
  const auto [known, is_new] = rules_in_force_.try_emplace(zone.name);
  if (known->second == zone.policy->collision_digest) return;
  if (!is_new && !may_adopt) {
    throw std::runtime_error(concat("the store keeps zone ", zone.name,
                                    " under other collision rules than these policies have. Use the policies "
                                    "of the running service, or if none runs, add --adopt"));
  }
  known->second = zone.policy->collision_digest;
  if (!may_write_) return;
  Transaction transaction(*database_, Purpose::lease);
  adopt_rules(*database_, {&zone, 1});
  transaction.commit();
}

void OfflineLedger::change(const Index::Planner& plan) {
  if (!may_write_) return index_.pretend(rules_, plan);
  index_.catch_up(*database_);  // Most of it before the lock is taken.
  index_.write(*database_, rules_, plan);
}

std::vector<std::string> OfflineLedger::names_released_after(bundle::Time time) {
  return database_ ? read_names_released_after(*database_, time) : std::vector<std::string>();
}

}  // namespace idngate::ledger
