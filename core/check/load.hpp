#pragma once

#include "core/check/verdict.hpp"
#include "core/policy/loader.hpp"

namespace idngate {

/// Loads a policy directory and runs its examples. One that fails is a load error.
/// `earlier`, from another load, saves time and changes nothing in the result.
LoadResult load_policies(const std::string& directory, Moment now, const Compiled& earlier = {});

Verdict verdict_on(const PolicySet& policies, const Zone& zone, const Example& example, Moment now);

/// Empty if the example gets the verdict that it expects.
std::string fault_of_example(const PolicySet& policies, const Zone& zone, const Example& example, Moment now);

}  // namespace idngate
