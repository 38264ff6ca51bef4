#pragma once

#include "core/policy/policy.hpp"

/// What `idngate init` works out for a new zone.
namespace idngate::review {

struct StarterZone {
  struct Table {
    std::string tag;
    std::string file;
  };

  std::string zone;
  std::vector<Table> tables;
  std::vector<std::string> collide;
  std::string schema;
  std::vector<Example> examples;
};

/// Whether a table is there to lend its mappings across scripts, as ICANN's Common LGR is.
bool is_common_lgr(const table::Definition& table, std::string_view file_name, std::string_view bytes);

/// For each table a name that it takes, and one that some table refuses, with the verdicts that they get
/// today.
std::vector<Example> find_examples(const PolicySet& policies, Moment now);

std::string write_zone_file(const StarterZone& zone);

}  // namespace idngate::review
