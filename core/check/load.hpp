#pragma once

#include "core/policy/loader.hpp"

namespace idngate {

/// Loads a policy directory and runs its examples. One that fails is a load error.
LoadResult load_policies(const std::string& directory, Day today);

}  // namespace idngate
