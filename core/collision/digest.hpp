#pragma once

#include "core/collision/mappings.hpp"

/// Digests of what rules mean. Comments, names, order and file formats make no difference to them.
namespace idngate::collision {

/// A mapping without a context is the same in either direction.
std::string digest_of_mappings(const Mappings& mappings);

/// Those of `own` that `other` does not have with the same meaning, or with a wider one.
std::vector<const Mapping*> mappings_missing_in(const Mappings& other, const Mappings& own);

/// All that decides which labels are variants under this table alone.
std::string digest_of_variants(const Source& source);

}  // namespace idngate::collision
