#include <sqlite3.h>

#include <thread>
#include <unordered_map>

#include "core/base/text.hpp"
#include "service/bundles/database.hpp"

namespace idngate::bundles {
namespace {

constexpr Dialect sqlite_dialect = {
    .id_column = "INTEGER PRIMARY KEY",
    .name_type = "TEXT",
    .json_rows = "json_each($2)",
    .in_json = "IN (SELECT value FROM json_each($2))",
    .table_exists = "SELECT 1 FROM sqlite_schema WHERE name = $1",
    .begin_snapshot = "BEGIN",
};

class Sqlite final : public Database {
 public:
  Sqlite(const StoreOptions& options, std::optional<Clock::time_point> deadline)
      : Database(options.timeout, deadline) {
    sqlite3* opened = nullptr;
    const int status =
        sqlite3_open_v2(options.location.c_str(), &opened,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
    connection_.reset(opened);
    if (status != SQLITE_OK)
      throw StoreUnusable(concat("SQLite cannot open ", options.location, ": ", sqlite3_errstr(status)));
    sqlite3_busy_handler(
        opened, [](void* self, int) { return static_cast<Sqlite*>(self)->wait_a_moment() ? 1 : 0; }, this);
  }

  const Dialect& dialect() const override { return sqlite_dialect; }

  std::vector<Row> run(const std::string& sql, Parameters parameters) override {
    give_up_at_ = statement_deadline();
    const Statement statement(prepare(sql), sqlite3_reset);
    int number = 0;
    for (const std::string_view value : parameters) {
      const int index = sqlite3_bind_parameter_index(statement.get(), concat('$', ++number).c_str());
      sqlite3_bind_text64(statement.get(), index, value.empty() ? "" : value.data(), value.size(), nullptr,
                          SQLITE_UTF8);
    }
    std::vector<Row> rows;
    int status = SQLITE_OK;
    while ((status = sqlite3_step(statement.get())) == SQLITE_ROW) {
      Row& row = rows.emplace_back(sqlite3_column_count(statement.get()));
      for (std::size_t i = 0; i < row.size(); ++i) {
        if (const unsigned char* text = sqlite3_column_text(statement.get(), static_cast<int>(i)))
          row[i] = reinterpret_cast<const char*>(text);
      }
    }
    if (status != SQLITE_DONE) fail(status);
    return rows;
  }

  // SQLite has one writer at a time, which excludes more than is asked for.
  void begin(std::string_view /*zone*/, std::string_view /*key*/) override { run("BEGIN IMMEDIATE", {}); }

  void prepare_for_writing() override {
    run("PRAGMA synchronous = FULL", {});
    run("PRAGMA temp_store = MEMORY", {});  // A read-only root file system has no place for temporary files.
    run("PRAGMA journal_size_limit = 67108864", {});
    // When two processes switch a new file to WAL at once, SQLite refuses one without calling the busy
    // handler.
    for (const Clock::time_point end = statement_deadline();; wait_a_moment()) {
      try {
        run("PRAGMA journal_mode = WAL", {});
        return;
      } catch (const StoreUnavailable&) {
        if (Clock::now() >= end || sqlite3_errcode(connection_.get()) != SQLITE_BUSY) throw;
      }
    }
  }

  bool is_alive() override { return sqlite3_get_autocommit(connection_.get()) != 0; }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

  bool wait_a_moment() const {
    std::this_thread::sleep_for(std::chrono::microseconds(500));
    return Clock::now() < give_up_at_;
  }

  sqlite3_stmt* prepare(const std::string& sql) {
    if (const auto known = statements_.find(sql); known != statements_.end()) return known->second.get();
    sqlite3_stmt* statement = nullptr;
    if (const int status = sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr);
        status != SQLITE_OK)
      fail(status);
    statements_.emplace(sql, Statement(statement, sqlite3_finalize));
    return statement;
  }

  [[noreturn]] void fail(int status) const {
    const std::string message = concat("SQLite: ", sqlite3_errmsg(connection_.get()));
    if (status == SQLITE_NOTADB || status == SQLITE_READONLY || status == SQLITE_CANTOPEN)
      throw StoreUnusable(message);
    throw StoreUnavailable(message);
  }

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_{nullptr, sqlite3_close};
  std::unordered_map<std::string, Statement> statements_;
  Clock::time_point give_up_at_;
};

}  // namespace

std::unique_ptr<Database> open_sqlite(const StoreOptions& options,
                                      std::optional<Clock::time_point> deadline) {
  // Not quoted, because it may hold a password.
  if (options.location.find("://") != std::string::npos ||
      options.location.find("password=") != std::string::npos) {
    throw StoreUnusable("the store must be a file's path, or a URL that begins with postgresql://");
  }
  return std::make_unique<Sqlite>(options, deadline);
}

}  // namespace idngate::bundles
