#include "core/table/model.hpp"

#include <algorithm>

namespace idngate::table {

Id Definition::type_id(std::string_view name) {
  const auto id = static_cast<Id>(std::ranges::find(types, name) - types.begin());
  if (id == types.size()) types.emplace_back(name);
  return id;
}

const Entry* Definition::find(std::u32string_view text) const {
  const auto found = std::ranges::lower_bound(entries, text, std::less<>(), &Entry::text);
  return found != entries.end() && found->text == text ? &*found : nullptr;
}

}  // namespace idngate::table
