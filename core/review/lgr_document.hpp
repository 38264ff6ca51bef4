#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/table/write_lgr.hpp"

namespace idngate::review {

struct RevisedLgr {
  std::string xml;
  bool has_version = false;
  std::vector<std::string> blanks;  ///< What is left of ICANN's template.
};

/// An LGR with all that it has, and with a zone's facts in its header. The description is added to the
/// file's own, and what `meta` and the days leave open stays as it is. Throws InputError.
RevisedLgr with_header(std::string_view lgr_bytes, const table::LgrMeta& meta, std::string_view contact,
                       Day first_day, Day last_day);

}  // namespace idngate::review
