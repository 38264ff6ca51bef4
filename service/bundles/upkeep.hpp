#pragma once

#include <stop_token>

#include "service/bundles/zone_rows.hpp"

/// What a change of policy means for the names that are held.
namespace idngate::bundles {

/// Puts a zone under this policy, with new keys for its rows if need be, in one transaction. With
/// `only_at_pulse` it does so only if nobody has touched the zone since. Returns whether it did.
bool adopt(Database& database, const Zone& zone, std::optional<std::int64_t> only_at_pulse = {},
           const std::stop_token& stop = {});

/// A held name that today's policy would not have let come about. It is kept all the same.
struct Conflict {
  std::string name;
  std::string collides_with;  ///< An older name of another bundle. Empty if the name's table is gone.
  std::string tag;
};

std::string describe(const Conflict& conflict);

void find_conflicts(Database& database, const Zone& zone, const std::function<void(const Conflict&)>& report,
                    const std::stop_token& stop = {});

}  // namespace idngate::bundles
