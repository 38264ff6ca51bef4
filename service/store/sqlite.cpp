#include <sqlite3.h>
#include <sys/stat.h>

#include <atomic>
#include <thread>
#include <unordered_map>

#include "core/base/text.hpp"
#include "service/store/database.hpp"

namespace idngate::store {
namespace {

using Kind = StoreError::Kind;

constexpr SqlFragments sqlite_fragments = {
    .name = "sqlite",
    .now = "CAST((julianday('now') - 2440587.5) * 86400000 + 0.5 AS INTEGER)",
    .json_rows = "json_each($1)",
    .in_json = "IN (SELECT value FROM json_each($1))",
    .for_update = "",
    .is_standby = "0",
    .relations = "SELECT name, '' FROM sqlite_schema WHERE name LIKE 'idngate%'",
};

/// Zero if there is no such file.
ino_t inode_of(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

StoreError lost_shared_memory(const std::string& path) {
  return {Kind::missing,
          concat(path, "-shm was deleted or replaced, so others' locks are not seen; restart this replica")};
}

class Sqlite final : public Database {
 public:
  Sqlite(const StoreOptions& options, IfMissing if_missing)
      : timeout_(options.timeout), shared_memory_(options.shared_memory) {
    if (shared_memory_->was_lost) throw lost_shared_memory(options.location);
    sqlite3* opened = nullptr;
    const int creation = if_missing == IfMissing::create ? SQLITE_OPEN_CREATE : 0;
    const int status = sqlite3_open_v2(options.location.c_str(), &opened,
                                       SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | creation, nullptr);
    connection_.reset(opened);
    if (status != SQLITE_OK && creation == 0 && inode_of(options.location) == 0)
      throw StoreError(Kind::missing, concat("there is no existing bundle store at ", options.location));
    if (status != SQLITE_OK)
      throw StoreError(Kind::unusable,
                       concat("SQLite cannot open ", options.location, ": ", sqlite3_errstr(status)));
    path_ = sqlite3_db_filename(opened, "main");
    if (path_.empty()) throw StoreError(Kind::unusable, "a store in memory would forget its claims");
    inode_ = inode_of(path_);
    sqlite3_busy_handler(
        opened, [](void* self, int) { return static_cast<Sqlite*>(self)->wait_a_moment() ? 1 : 0; }, this);
  }

  const SqlFragments& sql_fragments() const override { return sqlite_fragments; }
  std::string describe() const override { return concat("the SQLite file ", path_); }
  bool is_local() const override { return true; }

  void run(const std::string& sql, Parameters parameters = {}, const Visit& visit = {}) override {
    give_up_at_ = Clock::now() + timeout_;
    if (contains(sql, ';'))
      return require(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
    const Statement statement(prepare(sql), sqlite3_reset);
    int number = 0;
    for (const std::string_view value : parameters)
      bind(statement.get(), sqlite3_bind_parameter_index(statement.get(), concat('$', ++number).c_str()),
           value);
    std::vector<std::string_view> row(static_cast<std::size_t>(sqlite3_column_count(statement.get())));
    int status = SQLITE_OK;
    while ((status = sqlite3_step(statement.get())) == SQLITE_ROW) {
      for (std::size_t i = 0; i < row.size(); ++i) {
        const unsigned char* text = sqlite3_column_text(statement.get(), static_cast<int>(i));
        row[i] = text != nullptr ? reinterpret_cast<const char*>(text) : "";
      }
      if (visit) visit(row);
    }
    require(status);
  }

  void insert(std::string_view table, std::string_view columns,
              const std::function<void(std::vector<Cell>&)>& next) override {
    std::vector<Cell> cells;
    next(cells);
    if (cells.empty()) return;
    // Each run of a statement opens the table and its indexes anew, so rows go in groups. OR FAIL leaves
    // the undoing to the transaction, which spares a journal for each statement.
    constexpr std::size_t group_size = 64;
    const std::size_t width = cells.size();
    const std::string row = concat('(', join(std::string(width, '?'), ","), ')');
    std::vector<Cell> group;
    const auto write = [&](std::size_t rows_at_once) {
      const std::vector<std::string_view> rows(rows_at_once, row);
      const Statement statement(
          prepare(concat("INSERT OR FAIL INTO ", table, " (", columns, ") VALUES ", join(rows, ","))),
          sqlite3_reset);
      for (auto cell = group.begin(); cell != group.end(); sqlite3_reset(statement.get())) {
        for (std::size_t i = 1; i <= rows_at_once * width; ++i)
          bind(statement.get(), static_cast<int>(i), *cell++);
        require(sqlite3_step(statement.get()));
      }
      group.clear();
    };
    for (; !cells.empty(); next(cells)) {
      group.insert(group.end(), cells.begin(), cells.end());
      if (group.size() == group_size * width) write(group_size);
    }
    write(1);
  }

  // SQLite has one writer at a time.
  void begin(Purpose purpose) override { run(purpose == Purpose::read ? "BEGIN" : "BEGIN IMMEDIATE"); }

  void commit() override {
    run("COMMIT");
    if (!is_in_place())
      throw StoreError(Kind::changed, concat(path_, " or a file beside it was deleted or replaced"));
  }

  void prepare_for_writing() override {
    run("PRAGMA synchronous = FULL");
    run("PRAGMA temp_store = MEMORY");  // A read-only root file system has no place for temporary files.
    run("PRAGMA journal_size_limit = 67108864");
    // When two processes switch a new file to WAL at once, SQLite refuses one without calling the busy
    // handler.
    for (const Clock::time_point end = Clock::now() + timeout_;; wait_a_moment()) {
      try {
        run("PRAGMA journal_mode = WAL");
        break;
      } catch (const StoreError&) {
        if (Clock::now() >= end || sqlite3_errcode(connection_.get()) != SQLITE_BUSY) throw;
      }
    }
    run("PRAGMA schema_version");  // The first read opens the write-ahead log.
    log_inode_ = inode_of(log_path());
    note_shared_memory();
    if (!is_in_place())
      throw StoreError(Kind::changed, concat(path_, " or its -shm file was deleted or replaced"));
  }

  void prepare_for_erasing() override { run("PRAGMA secure_delete = ON"); }
  void finish_erasing() override {
    for (const Clock::time_point end = Clock::now() + timeout_; !try_to_empty_log();
         std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
      if (Clock::now() >= end)
        throw StoreError(
            Kind::passing,
            concat("the events are deleted, but copies stay in ", log_path(),
                   " while another program reads the store; run forget again when it has ended"));
    }
  }

  void prepare_for_bulk_writes() override { run("PRAGMA cache_size = -262144"); }

  bool is_alive() override { return sqlite3_get_autocommit(connection_.get()) != 0 && is_in_place(); }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

  std::string log_path() const { return path_ + "-wal"; }

  /// SQLite goes on using a file that was deleted, and what it writes there is lost.
  bool is_in_place() const {
    if (inode_of(path_) != inode_) return false;
    if (shared_memory_inode_ && inode_of(path_ + "-shm") != *shared_memory_inode_)
      shared_memory_->was_lost = true;
    return !shared_memory_->was_lost && (log_inode_ == 0 || inode_of(log_path()) == log_inode_);
  }

  void note_shared_memory() {
    const std::scoped_lock lock(shared_memory_->mutex);
    if (std::exchange(shared_memory_->database_inode, inode_) == inode_)
      shared_memory_inode_ = shared_memory_->inode.lock();
    if (!shared_memory_inode_)
      shared_memory_->inode = shared_memory_inode_ =
          std::make_shared<const std::uint64_t>(inode_of(path_ + "-shm"));
  }

  /// Whether the log is empty now. It waits for nobody, because a checkpoint that waits keeps writers out.
  bool try_to_empty_log() {
    give_up_at_ = {};
    sqlite3_wal_checkpoint_v2(connection_.get(), nullptr, SQLITE_CHECKPOINT_PASSIVE, nullptr, nullptr);
    const int status =
        sqlite3_wal_checkpoint_v2(connection_.get(), nullptr, SQLITE_CHECKPOINT_TRUNCATE, nullptr, nullptr);
    if (status != SQLITE_BUSY) require(status);
    return status == SQLITE_OK;
  }

  static void bind(sqlite3_stmt* statement, int index, const Cell& cell) {
    if (const auto* text = std::get_if<std::string_view>(&cell)) {
      sqlite3_bind_text64(statement, index, text->empty() ? "" : text->data(), text->size(), nullptr,
                          SQLITE_UTF8);
    } else if (const auto* number = std::get_if<std::int64_t>(&cell)) {
      sqlite3_bind_int64(statement, index, *number);
    } else {
      sqlite3_bind_null(statement, index);
    }
  }

  bool wait_a_moment() const {
    std::this_thread::sleep_for(std::chrono::microseconds(500));
    return Clock::now() < give_up_at_;
  }

  sqlite3_stmt* prepare(const std::string& sql) {
    if (const auto known = statements_.find(sql); known != statements_.end()) return known->second.get();
    sqlite3_stmt* statement = nullptr;
    require(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr));
    statements_.emplace(sql, Statement(statement, sqlite3_finalize));
    return statement;
  }

  void require(int status) const {
    if (status == SQLITE_OK || status == SQLITE_DONE) return;
    const bool is_unusable =
        status == SQLITE_NOTADB || status == SQLITE_READONLY || status == SQLITE_CANTOPEN;
    const Kind kind = is_unusable ? Kind::unusable : status == SQLITE_CORRUPT ? Kind::lasting : Kind::passing;
    throw StoreError(kind, concat("SQLite: ", sqlite3_errmsg(connection_.get())));
  }

  const Clock::duration timeout_;
  const std::shared_ptr<SharedMemoryFile> shared_memory_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_{nullptr, sqlite3_close};
  std::unordered_map<std::string, Statement> statements_;
  Clock::time_point give_up_at_;
  std::string path_;
  ino_t inode_ = 0;
  ino_t log_inode_ = 0;
  std::shared_ptr<const std::uint64_t> shared_memory_inode_;
};

}  // namespace

std::unique_ptr<Database> open_sqlite(const StoreOptions& options, IfMissing if_missing) {
  return std::make_unique<Sqlite>(options, if_missing);
}

}  // namespace idngate::store
