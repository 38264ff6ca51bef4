#pragma once

#include <libpq-fe.h>

#include "service/store/database.hpp"

/// Reaching a PostgreSQL primary. All of it uses libpq's asynchronous calls, because the blocking ones would
/// wait for a frozen server forever.
namespace idngate::store {

using Connection = std::unique_ptr<PGconn, void (*)(PGconn*)>;

/// No host could be used, and at least one of them only because its session would be read-only.
class NoWritableServer : public StoreError {
  using StoreError::StoreError;
};

/// Gives each host of the connection string its share of the timeout. Throws StoreError.
Connection connect_to_primary(const StoreOptions& options);

/// Whether the socket got ready in time.
[[nodiscard]] bool wait_for(PGconn* connection, short events, Clock::time_point end);

}  // namespace idngate::store
