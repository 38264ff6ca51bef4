#include "service/store/database.hpp"

#include <filesystem>

#include "core/base/text.hpp"

namespace idngate::store {
namespace {

bool is_key_value_string(std::string_view location) {
  const std::string_view key = trim(location.substr(0, location.find('=')));
  return contains(location, '=') && !key.empty() && std::ranges::all_of(key, [](char c) {
           return c == '_' || (to_lower(c) >= 'a' && to_lower(c) <= 'z');
         });
}

}  // namespace

// No message here quotes the location, because it may hold a password.
std::unique_ptr<Database> open_database(const StoreOptions& options, IfMissing if_missing) {
  const std::string& location = options.location;
  if (location.starts_with("postgresql://") || location.starts_with("postgres://"))
    return open_postgres(options);
  if (is_key_value_string(location)) {
    if (std::error_code ignored; std::filesystem::exists(location, ignored)) {
      throw StoreError(StoreError::Kind::unusable,
                       "the store is a connection string, and also the name of a file that may hold claims; "
                       "to use the file, put ./ in front, and to use PostgreSQL, move the file away");
    }
    return open_postgres(options);
  }
  if (location.find("://") != std::string::npos || location.find("password=") != std::string::npos ||
      location.starts_with("postgres:") || location.starts_with("postgresql:")) {
    throw StoreError(StoreError::Kind::unusable,
                     "the store must be a file's path, a URL that begins with postgresql://, or libpq's "
                     "key=value form");
  }
  return open_sqlite(options, if_missing);
}

Transaction::~Transaction() {
  try {
    if (database_ != nullptr) database_->roll_back();
  } catch (const StoreError&) {
    // is_alive() is false for a connection that is left in a transaction, and closing it rolls back.
  }
}

void Transaction::commit() {
  database_->commit();
  database_ = nullptr;
}

}  // namespace idngate::store
