#include "core/table/compose.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace idngate::table {

void include_entries(Definition& table, const Definition& part, Day effective) {
  std::vector<Entry> merged;
  auto own = table.entries.begin();
  for (const Entry& added : part.entries) {
    for (; own != table.entries.end() && own->text <= added.text; ++own) merged.push_back(std::move(*own));
    if (merged.empty() || merged.back().text != added.text)
      merged.push_back({.text = added.text, .effective = effective});
    merged.back().effective = std::min(merged.back().effective, effective);
  }
  std::move(own, table.entries.end(), std::back_inserter(merged));
  table.entries = std::move(merged);
}

Definition with_variants_from(const Definition& table, const Definition& source) {
  Definition result{.entries = table.entries,
                    .types = source.types,
                    .classes = source.classes,
                    .nodes = source.nodes,
                    .rules = source.rules,
                    .actions = source.actions};
  for (Entry& entry : result.entries) {
    if (const Entry* mapped = source.find(entry.text)) {
      entry.variants = mapped->variants;
      entry.context = mapped->context;
    }
  }
  if (source.format == Format::text) block_preferred_outside(result);
  return result;
}

void block_preferred_outside(Definition& table) {
  if (!contains(table.types, "preferred")) return;
  const Id preferred = table.type_id("preferred");
  const auto is_entry = [&](char32_t c) { return table.find({&c, 1}) != nullptr; };
  for (Entry& entry : table.entries) {
    for (Variant& variant : entry.variants) {
      if (variant.type != preferred && table.types[variant.type] != preferred_outside) continue;
      const bool is_inside =
          table.find(variant.text) != nullptr || std::ranges::all_of(variant.text, is_entry);
      variant.type = is_inside ? preferred : table.type_id(preferred_outside);
    }
  }
  if (!contains(table.types, preferred_outside)) return;
  std::vector<Id>& blocking = table.actions.back().types;
  if (const Id outside = table.type_id(preferred_outside); !contains(blocking, outside))
    blocking.push_back(outside);
}

bool is_plain_list(const Definition& table) { return table.format == Format::text && table.types.empty(); }

}  // namespace idngate::table
