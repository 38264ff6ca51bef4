#pragma once

#include "core/policy/policy.hpp"
#include "service/base/json.hpp"

namespace idngate::render {

void zone(json::Writer& out, const Zone& zone);
void table_entry(json::Writer& out, const Policy& policy, const ZoneTable& table, const table::Entry& entry);

}  // namespace idngate::render
