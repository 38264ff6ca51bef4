#pragma once

#include <map>
#include <string>
#include <vector>

namespace idngate::collision {

using Equation = std::pair<std::u32string, std::u32string>;

/// What each code point stands for. One that is left out stands for itself.
using Folding = std::map<char32_t, std::u32string>;

/// Finds a folding under which both sides of every equation are equal, losing as little as it can: it
/// merges code points where that suffices, else expands one, else erases one. The order of the equations
/// does not matter.
Folding solve_folding(std::vector<Equation> equations);

}  // namespace idngate::collision
