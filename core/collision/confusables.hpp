#pragma once

#include "core/table/table.hpp"

namespace idngate::collision {

/// A table that maps each code point to the others that have its skeleton (UTS 39 section 4), unless both are
/// ASCII. Code points that no IDNA version takes are left out. It is built on first use.
const std::shared_ptr<const table::Table>& confusables();

}  // namespace idngate::collision
