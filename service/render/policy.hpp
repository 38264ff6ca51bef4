#pragma once

#include "core/review/diff.hpp"
#include "service/base/json.hpp"

namespace idngate::render {

/// `bounded` leaves out what can grow without limit: the file's other zones, its examples, and very many
/// times of rows.
enum class Detail { bounded, whole };

void zone(json::Writer& out, const Zone& zone, Detail detail);
void table_entry(json::Writer& out, const Policy& policy, const ZoneTable& table, const table::Entry& entry);

/// The rules and actions, in words.
void table_rules(json::Writer& out, const table::Definition& table);

void policy_changes(json::Writer& out, std::span<const review::Change> changes);

}  // namespace idngate::render
