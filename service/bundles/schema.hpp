#pragma once

#include "service/bundles/database.hpp"

namespace idngate::bundles {

/// The statements that take the schema from one version to the next.
using Migration = std::vector<std::string>;

/// The first makes version 1. A released migration never changes; a new format adds one.
std::vector<Migration> migrations(const Dialect& dialect);

/// 0 for a database that has never held bundles.
std::size_t schema_version(Database& database);

/// Runs the migrations that the database lacks, in one transaction. Throws StoreUnusable, and writes
/// nothing, if the database is ahead of them.
void migrate(Database& database, const std::vector<Migration>& steps);

/// A connection to a database with the current schema.
std::unique_ptr<Database> open_store(const StoreOptions& options,
                                     std::optional<Clock::time_point> deadline = {});

}  // namespace idngate::bundles
