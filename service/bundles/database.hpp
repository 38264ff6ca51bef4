#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "service/base/system.hpp"

namespace idngate::bundles {

/// The store is down, locked, full or slow. Trying later may help. The message holds no password.
class StoreUnavailable : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The store is not one that this program can ever use.
class StoreUnusable : public StoreUnavailable {
  using StoreUnavailable::StoreUnavailable;
};

/// The few places where the SQL of the two databases differs.
struct Dialect {
  std::string_view id_column;       ///< A primary key that grows with each insert.
  std::string_view name_type;       ///< Text that sorts by its bytes.
  std::string_view json_rows;       ///< A table of the items of the JSON array $2, in the column `value`.
  std::string_view in_json;         ///< Tests the column before it against the strings in the JSON array $2.
  std::string_view table_exists;    ///< Gives a row if there is a table named $1.
  std::string_view begin_snapshot;  ///< Begins a transaction whose reads are all of one moment.
};

using Row = std::vector<std::string>;
using Parameters = std::initializer_list<std::string_view>;

/// One connection, for one thread at a time. All of its functions throw StoreUnavailable.
class Database {
 public:
  virtual ~Database() = default;

  virtual const Dialect& dialect() const = 0;

  /// Runs one statement with the parameters $1, $2 and so on. NULL comes back as an empty string.
  virtual std::vector<Row> run(const std::string& sql, Parameters parameters) = 0;

  /// Begins a transaction that no other writer to `zone` overlaps. With a `key`, it need exclude only
  /// the writers of that key and those without one.
  virtual void begin(std::string_view zone, std::string_view key) = 0;

  /// Makes commits durable. It may write, so it is called only once the schema is known to be ours.
  virtual void prepare_for_writing() = 0;

  /// False if the other end has gone since the last use.
  virtual bool is_alive() = 0;

  /// With a deadline, all statements must end by then. Without one, each gets the whole timeout.
  void set_deadline(std::optional<Clock::time_point> deadline) { deadline_ = deadline; }

 protected:
  explicit Database(Clock::duration timeout, std::optional<Clock::time_point> deadline)
      : timeout_(timeout), deadline_(deadline) {}
  Clock::time_point statement_deadline() const { return deadline_.value_or(Clock::now() + timeout_); }

 private:
  Clock::duration timeout_;
  std::optional<Clock::time_point> deadline_;
};

struct StoreOptions {
  std::string location;  ///< A file for SQLite, or a postgresql:// URL.
  std::chrono::milliseconds timeout = std::chrono::seconds(3);

  bool is_postgres() const {
    return location.starts_with("postgresql://") || location.starts_with("postgres://");
  }
};

std::unique_ptr<Database> open_sqlite(const StoreOptions& options, std::optional<Clock::time_point> deadline);
std::unique_ptr<Database> open_postgres(const StoreOptions& options,
                                        std::optional<Clock::time_point> deadline);

/// Does not look at the schema. See open_store.
inline std::unique_ptr<Database> open_database(const StoreOptions& options,
                                               std::optional<Clock::time_point> deadline = {}) {
  return options.is_postgres() ? open_postgres(options, deadline) : open_sqlite(options, deadline);
}

/// Rolls back unless it was committed.
class Transaction {
 public:
  Transaction(Database& database, std::string_view zone, std::string_view key = {}) : database_(&database) {
    database.begin(zone, key);
  }
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  ~Transaction() {
    try {
      if (database_ != nullptr) database_->run("ROLLBACK", {});
    } catch (const StoreUnavailable&) {
      // is_alive() is false for a connection that is left in a transaction, and closing it rolls back.
    }
  }

  void commit() {
    database_->run("COMMIT", {});
    database_ = nullptr;
  }

 private:
  Database* database_;
};

}  // namespace idngate::bundles
