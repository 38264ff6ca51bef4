#pragma once

#include "core/base/text.hpp"
#include "core/idna/label.hpp"
#include "core/table/model.hpp"

namespace idngate::table {

enum class VariantMode { off, block, allocate, table };

/// How a zone reads the variant mappings of its tables.
struct VariantSettings {
  IdnaVersion idna = IdnaVersion::idna2008;
  VariantMode mode = VariantMode::off;
  std::vector<std::string> skip_types;

  /// A reflexive mapping always counts, because it takes part in deciding whether a label is valid.
  bool keeps(const Definition& table, const Entry& entry, const Variant& variant) const {
    return variant.text == entry.text ||
           (mode != VariantMode::off && !contains(skip_types, table.type_name(variant.type)));
  }
};

}  // namespace idngate::table
