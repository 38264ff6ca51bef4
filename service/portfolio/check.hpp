#pragma once

#include "core/check/verdict.hpp"
#include "service/portfolio/names_reader.hpp"

namespace idngate::portfolio {

struct CheckOptions {
  std::string tag;  ///< For IDNs that have none.
  Day at{};
  bool any_table = false;
  bool strict = false;
};

/// The stages before `bundles`.
Verdict check_record(const PolicySet& policies, const Record& record, const CheckOptions& options);

}  // namespace idngate::portfolio
