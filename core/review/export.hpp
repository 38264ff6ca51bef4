#pragma once

#include "core/policy/policy.hpp"

namespace idngate::review {

struct ExportedTable {
  std::string xml;
  std::vector<std::string> not_expressed;  ///< What the zone enforces besides.
};

/// A table as the zone enforces it, as RFC 7940 XML.
ExportedTable export_table(const Zone& zone, const ZoneTable& table);

}  // namespace idngate::review
