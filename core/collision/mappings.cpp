#include "core/collision/mappings.hpp"

#include "core/base/yield.hpp"
#include "core/idna/mapping.hpp"

namespace idngate::collision {

Mappings::Mappings(std::span<const Source* const> sources, IdnaVersion version) : bounds_{0} {
  for (const Source* source : sources) add(*source, version);
  std::ranges::stable_sort(mappings_, {}, [](const Mapping& mapping) {
    return std::tuple(mapping.from, mapping.to, static_cast<bool>(mapping.context));
  });
  const auto makes_needless = [](const Mapping& kept, const Mapping& next) {
    return !kept.context && kept.from == next.from && kept.to == next.to;
  };
  mappings_.erase(std::unique(mappings_.begin(), mappings_.end(), makes_needless), mappings_.end());
  mappings_.shrink_to_fit();

  for (std::size_t i = 0; i < mappings_.size(); ++i) {
    const std::u32string_view from = mappings_[i].from;
    if (from.empty() || groups_[from[0]] != 0) continue;
    groups_.set(from[0], static_cast<std::uint32_t>(bounds_.size()));
    bounds_.push_back(i);
  }
  bounds_.push_back(mappings_.size());
}

void Mappings::add(const Source& source, IdnaVersion version) {
  yield_between_steps();
  const table::Definition& table = source.table->definition();
  for (const table::Entry& entry : table.entries) {
    for (const table::Variant& variant : entry.variants) {
      if (variant.text == entry.text || !source.settings.keeps(table, entry, variant)) continue;
      std::u32string_view to = variant.text;
      if (version == IdnaVersion::idna2003) {
        // ToASCII maps a variant first, and no label holds text that it would change.
        if (idna::map_label(version, entry.text) != entry.text) continue;
        if (std::u32string mapped = idna::map_label(version, to); mapped != to)
          to = mapped_targets_.emplace_back(std::move(mapped));
      }
      if (to != entry.text) mappings_.push_back({entry.text, to, variant.context, &source});
    }
  }
}

}  // namespace idngate::collision
