#pragma once

#include "core/collision/mappings.hpp"

/// Digests of what rules mean. Comments, names, order and file formats make no difference to them.
namespace idngate::collision {

/// A mapping without a context is the same in either direction.
std::string digest_of_mappings(const Mappings& mappings);

/// All that decides which labels are variants under this table alone.
std::string digest_of_variants(const Source& source);

}  // namespace idngate::collision
