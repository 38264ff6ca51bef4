#pragma once

#include <unordered_set>

#include "service/ledger/index.hpp"

namespace idngate::ledger {

/// The store that a command is given.
struct StoreAddress {
  std::string location;
  std::string id;  ///< If set, no other store is used, and none is made.

  /// Nobody is waiting on a sale, so a command can wait longer for a lock than the service does.
  store::StoreOptions options() const { return {location, std::chrono::seconds(60)}; }
};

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

  /// With `releases_after`, it also reads which names were released since that time.
  OfflineLedger(const StoreAddress& address, Access access, std::shared_ptr<const PolicySet> policies,
                std::optional<bundle::Time> releases_after = std::nullopt);

  const PolicySet& policies() const { return *rules_.policies; }
  const Index& index() const { return index_; }
  const Rules& rules() const { return rules_; }
  Index::Snapshot snapshot() const { return {index_, rules_}; }

  // These two are as of the load.
  const store::Head& head() const { return head_; }
  std::unordered_set<std::string> take_released_names() { return std::move(released_); }

  std::map<std::string, std::size_t, std::less<>> names_by_zone() const;

  /// Whether a service or an import has ever had rules for the zone.
  bool knows_rules_of(const std::string& zone) const { return rules_in_force_.contains(zone); }

  /// Throws if the store has the zone under other collision rules.
  void require_rules_of(const Zone& zone) const;

  /// Puts the zone under its policy's rules, if it is not.
  void adopt_rules_of(const Zone& zone);

  /// One transaction.
  void change(const Index::Planner& plan);

  /// See store::note_restore.
  void note_restore();

  /// From here on, changes stay in memory.
  void stop_writing() { may_write_ = false; }

 private:
  void load(store::Database& database, std::optional<bundle::Time> releases_after);

  bool may_write_;
  std::unique_ptr<store::Database> database_;  ///< Null unless it may write.
  Index index_;
  Rules rules_;
  store::Head head_;
  std::unordered_set<std::string> released_;
  std::map<std::string, std::string> rules_in_force_;
};

}  // namespace idngate::ledger
