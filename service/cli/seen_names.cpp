#include "service/cli/seen_names.hpp"

#include <sqlite3.h>

#include <stdexcept>

#include "core/base/text.hpp"

namespace idngate::cli {
namespace {

void require(bool succeeded, sqlite3* database) {
  if (!succeeded)
    throw std::runtime_error(
        concat("cannot keep the names seen so far in a temporary file: ", sqlite3_errmsg(database)));
}

}  // namespace

void SeenNames::open_overflow() {
  sqlite3* database = nullptr;
  const int status = sqlite3_open("", &database);  // No name makes it a temporary file.
  overflow_ = {database, sqlite3_close};
  sqlite3_stmt* statement = nullptr;
  require(status == SQLITE_OK &&
              sqlite3_exec(
                  database,
                  "PRAGMA journal_mode = OFF; CREATE TABLE seen (name TEXT PRIMARY KEY) WITHOUT ROWID; BEGIN",
                  nullptr, nullptr, nullptr) == SQLITE_OK &&
              sqlite3_prepare_v2(database, "INSERT OR IGNORE INTO seen VALUES (?)", -1, &statement,
                                 nullptr) == SQLITE_OK,
          database);
  insert_ = {statement, sqlite3_finalize};
}

bool SeenNames::insert(const std::string& name) {
  if (in_memory_.size() < most_in_memory_) return in_memory_.insert(name).second;
  if (in_memory_.contains(name)) return false;
  if (!insert_) open_overflow();
  sqlite3_reset(insert_.get());
  sqlite3_bind_text64(insert_.get(), 1, name.data(), name.size(), nullptr, SQLITE_UTF8);
  require(sqlite3_step(insert_.get()) == SQLITE_DONE, overflow_.get());
  return sqlite3_changes(overflow_.get()) != 0;
}

}  // namespace idngate::cli
