#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <initializer_list>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "service/base/system.hpp"

namespace idngate::store {

/// The message holds no password and no holder.
class StoreError : public std::runtime_error {
 public:
  enum class Kind {
    passing,    ///< Down, locked, full or slow. Trying later may help.
    lasting,    ///< A wrong role or password, say. Someone must mend it.
    missing,    ///< There is no store at that place.
    changed,    ///< It is another store, or an earlier state of the same.
    unusable,   ///< Not one that this program can ever use.
    bad_value,  ///< It cannot hold what was to be written.
  };

  StoreError(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

  /// A copy that shares no memory with this one, for another thread to throw.
  std::exception_ptr copy() const { return std::make_exception_ptr(StoreError(kind_, what())); }

 private:
  Kind kind_;
};

/// The few places where the SQL of the two databases differs.
struct SqlFragments {
  std::string_view name;       ///< Also the folder of its migrations.
  std::string_view now;        ///< Milliseconds since 1970.
  std::string_view json_rows;  ///< A table of the items of the JSON array $1, in the column `value`.
  std::string_view in_json;    ///< Tests the column before it against the numbers in the JSON array $1.
  std::string_view for_update;
  std::string_view is_standby;  ///< 1 or 0.
  std::string_view relations;   ///< Our tables and indexes: the name, and the schema unless it is in reach.
};

/// NULL is an empty string. The views last for one call.
using Row = std::span<const std::string_view>;
using Visit = std::function<void(Row)>;
using Parameters = std::initializer_list<std::string_view>;
using Cell = std::variant<std::nullptr_t, std::int64_t, std::string_view>;

enum class Purpose {
  read,       ///< All of one moment, and as long as it takes while rows keep coming.
  write,      ///< Durable and replicated once it is committed.
  lease,      ///< Waits for no standby, and for no writer of names.
  migration,  ///< As long as it takes.
};

/// One connection, for one thread at a time. All of its functions throw StoreError.
class Database {
 public:
  virtual ~Database() = default;

  virtual const SqlFragments& sql_fragments() const = 0;

  /// Where it is, for the log.
  virtual std::string describe() const = 0;

  /// Whether a read needs no server, and mostly ends within microseconds.
  virtual bool is_local() const { return false; }

  /// Empty, or why it cannot hold every holder's id.
  virtual std::string encoding_fault() const { return {}; }

  /// One statement with the parameters $1, $2 and so on, or several without any.
  virtual void run(const std::string& sql, Parameters parameters = {}, const Visit& visit = {}) = 0;

  /// One statement that may wait for the next call of any other function, and then shares its round trip.
  /// What `visit` uses must last until then.
  virtual void queue(const std::string& sql, Parameters parameters = {}, const Visit& visit = {}) {
    run(sql, parameters, visit);
  }

  /// Runs what is queued. Outside a transaction that must be queries without parameters, which then get the
  /// timeout.
  virtual void flush() {}

  /// One query whose rows need not fit in memory together.
  virtual void scan(const std::string& sql, Parameters parameters, const Visit& visit) {
    run(sql, parameters, visit);
  }

  /// One query outside a transaction, in one round trip and within the timeout.
  void read_alone(const std::string& sql, const Visit& visit) {
    queue(sql, {}, visit);
    flush();
  }

  /// `columns` has commas between its names. `next` gives the cells of a row, and none after the last.
  /// Their text must last until the end. Only for use in a transaction. A few rows are only queued.
  virtual void insert(std::string_view table, std::string_view columns,
                      const std::function<void(std::vector<Cell>&)>& next) = 0;

  virtual void begin(Purpose purpose) = 0;
  virtual void commit() = 0;
  virtual void roll_back() { run("ROLLBACK"); }

  /// Makes commits durable. It may write, so it is called only once the database is known to be ours.
  virtual void prepare_for_writing() {}

  /// Makes it overwrite what is deleted, where the database can.
  virtual void prepare_for_erasing() {}

  /// Removes the copies of deleted rows that can be removed without a long lock.
  virtual void finish_erasing() {}

  /// Lets it use more memory.
  virtual void prepare_for_bulk_writes() {}

  /// False if it is in a transaction, or its server or file has gone since the last use.
  virtual bool is_alive() = 0;
};

/// What the connections of one program know of a SQLite store's -shm file, which holds the locks. They all
/// use one mapping of it, even after the file is gone.
struct SharedMemoryFile {
  std::mutex mutex;
  std::uint64_t database_inode = 0;
  std::weak_ptr<const std::uint64_t> inode;  ///< Each open connection keeps it.
  std::atomic<bool> was_lost = false;
};

struct StoreOptions {
  std::string location;  ///< A file for SQLite, or a connection string of libpq.
  std::chrono::milliseconds timeout = std::chrono::seconds(3);

  /// Then a PostgreSQL that is set to read-only counts as down, because another may have taken its place.
  bool must_be_writable = false;
  /// Whether any such connection has ever found a server that it could write to. Connections share it.
  std::shared_ptr<std::atomic<bool>> was_writable = std::make_shared<std::atomic<bool>>(false);
  std::shared_ptr<SharedMemoryFile> shared_memory = std::make_shared<SharedMemoryFile>();
  /// Of several hosts, the one to try first. Connections share it.
  std::shared_ptr<std::atomic<std::size_t>> first_host = std::make_shared<std::atomic<std::size_t>>(0);
};

enum class IfMissing { fail, create };

std::unique_ptr<Database> open_sqlite(const StoreOptions& options, IfMissing if_missing);
std::unique_ptr<Database> open_postgres(const StoreOptions& options);

/// Does not look at the schema.
std::unique_ptr<Database> open_database(const StoreOptions& options, IfMissing if_missing);

/// Rolls back unless it was committed.
class Transaction {
 public:
  Transaction(Database& database, Purpose purpose) : database_(&database) { database.begin(purpose); }
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void commit();

 private:
  Database* database_;
};

}  // namespace idngate::store
