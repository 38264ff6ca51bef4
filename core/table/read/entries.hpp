#pragma once

#include "core/table/model.hpp"

/// What the readers of all formats share. Each function throws InputError.
namespace idngate::table {

/// Four to eight hexadecimal digits that give a Unicode scalar value.
char32_t parse_code_point(std::string_view digits, std::size_t line);

void add_entry(Definition& definition, Entry entry);

/// Adds a copy of `model` for each code point of the range.
void add_range(Definition& definition, CharClass::Range range, const Entry& model);

/// By text, then by line.
void sort_entries(Definition& definition);

}  // namespace idngate::table
