#pragma once

#include <chrono>

#include "service/store/database.hpp"

/// What PostgreSQL's catalogs tell of our own session, and of those of other replicas.
namespace idngate::store {

/// No timeout of the server ends a session that waits for the rest of a pipeline or a COPY. If its link has
/// gone silent, it would keep our locks for ever. This ends such a session once its statement is long past
/// `timeout`, when it could not commit anyway.
void end_silent_lock_holders(Database& database, std::chrono::milliseconds timeout);

/// Whether the session is read-only by a setting of its role or of its connection string. A fence is put on
/// the server or on the database.
bool is_read_only_by_own_setting(Database& database);

}  // namespace idngate::store
