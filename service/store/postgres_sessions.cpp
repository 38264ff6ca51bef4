#include "service/store/postgres_sessions.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "service/base/log.hpp"

namespace idngate::store {

void end_silent_lock_holders(Database& database, std::chrono::milliseconds timeout) {
  constexpr std::string_view lock_holders = R"(
      SELECT pid FROM pg_locks
      WHERE granted AND mode <> 'AccessShareLock'
        AND (relation = to_regclass('idngate_head')
             OR (locktype = 'advisory'
                 AND (classid::bigint << 32 | objid::bigint) = hashtextextended('idngate (schema)', 0))))";
  constexpr std::string_view end_silent_ones = R"(
      SELECT pg_terminate_backend(pid) FROM pg_stat_activity
      WHERE state = 'active' AND wait_event = 'ClientRead'
        AND usename = session_user AND datname = current_database())";
  const std::chrono::milliseconds age = std::max(2 * timeout, std::chrono::milliseconds(5000));
  database.read_alone(
      concat(end_silent_ones, " AND query_start < now() - interval '", age.count(), " milliseconds'",
             " AND pid IN (", lock_holders, ')'),
      [](Row) {
        log::warning("ended the session of a replica that went silent while it held the store's lock");
      });
}

bool is_read_only_by_own_setting(Database& database) {
  bool is_own = false;
  database.read_alone(
      "SELECT 1 FROM pg_settings WHERE name = 'default_transaction_read_only' "
      "AND source IN ('client', 'user', 'database user')",
      [&is_own](Row) { is_own = true; });
  return is_own;
}

}  // namespace idngate::store
