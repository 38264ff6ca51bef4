#pragma once

#include "service/ledger/index.hpp"

namespace idngate::ledger {

/// The ledger as a command uses it: loaded once, on one thread, beside any running replicas. It throws
/// std::runtime_error with a message for the user.
class OfflineLedger {
 public:
  enum class Access {
    read,         ///< Changes stay in memory. A store of an older format is not migrated.
    read_if_any,  ///< The same, and no store counts as an empty one.
    write,
    write_or_create,
  };

  OfflineLedger(const std::string& location, Access access, std::shared_ptr<const PolicySet> policies);

  const PolicySet& policies() const { return *rules_.policies; }
  const Index& index() const { return index_; }
  const Rules& rules() const { return rules_; }
  Index::Snapshot snapshot() const { return {index_, rules_}; }

  /// As of the load.
  const store::Head& head() const { return head_; }

  /// Whether a service or an import has ever had rules for the zone.
  bool knows_rules_of(const std::string& zone) const { return rules_in_force_.contains(zone); }

  /// Throws if the store has the zone under other collision rules, unless it may put it under these.
  void require_rules_of(const Zone& zone, bool may_adopt);

  /// One transaction.
  void change(const Index::Planner& plan);

  std::vector<std::string> names_released_after(bundle::Time time);

 private:
  void load_unchanged(const store::StoreOptions& options);

  bool may_write_;
  std::unique_ptr<store::Database> database_;  ///< Null if there is no store of the current format.
  Index index_;
  Rules rules_;
  store::Head head_;
  std::map<std::string, std::string> rules_in_force_;
};

/// Nobody is waiting on a sale, so a command can wait longer for a lock than the service does.
store::StoreOptions offline_options(const std::string& location);

}  // namespace idngate::ledger
