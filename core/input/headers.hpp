#pragma once

#include "core/input/rows.hpp"

/// What the words of a header mean.
namespace idngate::input {

/// In the order that a file without a header has them.
enum class Column { name, tag, registrar, registrant, bundle, role };
constexpr std::size_t column_count = 6;

/// "Domain Name", "domain_name" and "DOMÄIN-NAME:" are one header.
std::string header_key(std::string_view cell);

/// The cell with the likeliest of the column's headers.
std::optional<std::size_t> find_header(const Cells& cells, Column column);

/// A header such as "Language of the label", which is none of the usual ones.
bool hints_at_tags(std::string_view cell);

/// A header such as "Country" or "Contact language", under which "no" or "de" is no tag of the name.
bool rules_out_tags(std::string_view cell);

/// A database's spelling of null.
bool is_null(std::string_view cell);

}  // namespace idngate::input
