#include "core/table/compose.hpp"

#include <algorithm>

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
  return result;
}

bool is_plain_list(const Definition& table) { return table.format == Format::text && table.types.empty(); }

}  // namespace idngate::table
