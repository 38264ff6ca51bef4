#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/review/new_collisions.hpp"
#include "service/cli/commands.hpp"

namespace idngate::cli {

/// What a change of policy does to a file of names.
struct Effects {
  struct ChangedVerdict {
    std::size_t line;
    std::string name;
    std::string change;
    std::optional<Moment> from;  ///< If the verdicts differ only from a later time.
    bool is_newly_refused;
  };

  std::size_t names = 0;
  std::size_t changed_keys = 0;
  std::vector<ChangedVerdict> verdicts;
  review::NewCollisions::Found collisions;
  std::vector<std::pair<std::string, std::string>> lost_protection;  ///< Each name with an example.
};

/// Shows its progress on a terminal.
Effects find_effects(const PolicySet& before, const PolicySet& after, const NamesOptions& options);

}  // namespace idngate::cli
