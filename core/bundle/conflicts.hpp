#pragma once

#include "core/bundle/holdings.hpp"

namespace idngate::bundle {

/// The names of other bundles that a name collides with, oldest first.
std::vector<HeldName> rivals_of(const HeldName& name, const Holdings& holdings);

/// Describes each way in which today's policy would not have let a held name come about. It is kept all the
/// same. A collision is told of the younger name.
std::vector<std::string> conflicts_of(const HeldName& name, const Holdings& holdings);

}  // namespace idngate::bundle
