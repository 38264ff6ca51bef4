#pragma once

#include "core/table/variants/graph.hpp"

namespace idngate::table {

struct ListedVariant {
  std::string a_label;
  std::u32string u_label;
  VariantDisposition disposition;
};

enum class ListEnd {
  complete,
  limit,  ///< There is at least one more.
  work,   ///< The search was given up, so there may be more.
};

struct [[nodiscard]] VariantList {
  std::vector<ListedVariant> variants;
  ListEnd end = ListEnd::complete;
};

/// The first `limit` variants with the `wanted` disposition, or with any if that is empty. Changes near the
/// label's end come first, in the table's order. The work is bounded by a multiple of `limit`.
VariantList list_variants(const VariantGraph& graph, std::size_t limit, std::string_view wanted = {});

}  // namespace idngate::table
