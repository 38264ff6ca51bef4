#pragma once

#include "core/bundle/held_name.hpp"
#include "service/store/database.hpp"

/// The names and the log as typed rows. A row that cannot be read is a StoreError.
namespace idngate::store {

/// A state of the store. Two histories that part differ in their marks from there on.
struct Point {
  bundle::Position position = 0;
  std::int64_t mark = 0;

  bool operator==(const Point&) const = default;
};

struct Head {
  std::string store_id;
  Point point;
  std::int64_t names = 0;
  bundle::Time since = 0;  ///< When the log began.
  bundle::Time now = 0;    ///< By the database's clock, which all replicas share.
};

enum class Reading { alone, in_transaction, locking };
Head read_head(Database& database, Reading reading);

/// In no order.
void read_names(Database& database, const std::function<void(const bundle::HeldName&)>& visit);

/// The changes of one transaction.
struct LogBatch {
  Point before;
  Point after;
  bundle::Changes changes;
};

/// Gives the transactions that lead from a position up to `end`.
void read_log(Database& database, bundle::Position from, Point end,
              const std::function<void(const LogBatch&)>& visit);

/// Appends to the log, brings the names up to date and moves the head, which the caller has locked.
void write_log(Database& database, const LogBatch& batch);

/// The changes to `bundle`, which may be 0, and to the bundles that the name has left, oldest first.
bundle::Changes read_history(Database& database, std::string_view zone, std::string_view label,
                             bundle::Position bundle);

/// Full names.
std::vector<std::string> read_names_released_after(Database& database, bundle::Time time);

}  // namespace idngate::store
