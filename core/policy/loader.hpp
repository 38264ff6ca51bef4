#pragma once

#include "core/base/diagnostics.hpp"
#include "core/policy/compiled.hpp"
#include "core/policy/files.hpp"
#include "core/policy/policy.hpp"

namespace idngate {

struct [[nodiscard]] LoadResult {
  std::shared_ptr<const PolicySet> policies;    ///< Null if there is any error: a load is all or nothing.
  std::shared_ptr<const PolicySet> sound_part;  ///< The zones without errors, for lint to look at further.
  Diagnostics diagnostics;
  std::vector<std::string> zone_files;  ///< And the files of dialects.
  FileDigests files;                    ///< Every file that the load read or tried to.
  Compiled compiled;
};

/// Loads a policy directory without running its examples. See load_policies.
LoadResult read_policies(const std::string& directory, const Compiled& earlier);

}  // namespace idngate
