#pragma once

#include <span>
#include <string_view>

#include "core/input/grid.hpp"

/// The headers of a list. Any word may be a label there, so a header needs more evidence than in a file of
/// names.
namespace idngate::lists {

/// A header such as "Label 2" or "A-label", but not "Label type".
bool is_label_header(std::string_view cell);

/// One that is hardly a label itself, as whitelabel is.
bool is_surely_label_header(std::string_view cell);

/// A header such as "ID" or "Category", under which no word is a label.
bool rules_out_labels(std::string_view cell);

/// Such as "label" or "domain".
bool is_known_heading(std::string_view cell);

/// For a first row without a known heading. It is a guess, and only good for a warning.
bool looks_like_header(std::span<const input::Row> rows);

/// Whether the first of `rows` heads the others. `has_name_header` says that it has a word such as "Domain".
bool is_header_row(std::span<const input::Row> rows, bool has_name_header);

}  // namespace idngate::lists
