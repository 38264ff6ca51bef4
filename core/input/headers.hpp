#pragma once

#include "core/input/grid.hpp"

/// What the words of a header mean.
namespace idngate::input {

/// In the order that a file without a header has them.
enum class Column { name, tag, registrar, registrant, bundle, role };
constexpr std::size_t column_count = 6;

/// "Domain Name", "domain_name" and "DOMÄIN-NAME:" are one header.
std::string header_key(std::string_view cell);

/// Whether a header's key has one of `parts` in it, which have spaces between them.
bool has_any(std::string_view key, std::string_view parts);

/// How surely a header means the column: the higher the surer, and 0 for not at all.
int header_rank(std::string_view cell, Column column);
bool is_usual_header(std::string_view cell);

/// A header such as "Language of the label", which is none of the usual ones.
bool hints_at_tags(std::string_view cell);

/// A header such as "Country" or "Contact language", under which "no" or "de" is no tag of the name.
bool rules_out_tags(std::string_view cell);

/// A database's spelling of null.
bool is_null(std::string_view cell);

}  // namespace idngate::input
