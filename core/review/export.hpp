#pragma once

#include "core/policy/policy.hpp"

namespace idngate::review {

struct ExportedTable {
  std::string xml;
  std::vector<std::string> not_expressed;  ///< What the zone enforces besides.
  std::vector<std::string> header_lacks;   ///< What IANA asks for, each with the key that gives it.
  bool has_language = false;
};

/// A table as the zone enforces it, as RFC 7940 XML. An LGR that the zone does not alter is read again, so
/// that all of it is kept. Throws InputError if that fails.
ExportedTable export_table(const Zone& zone, const ZoneTable& table);

}  // namespace idngate::review
