#pragma once

#include <string_view>

/// Telling the prose of a published table from its entries. Each line is trimmed and not empty.
namespace idngate::table {

/// Whether some word could be a code point.
bool mentions_code_point(std::string_view line);

/// Whether a heading says that what follows is not to be registered.
bool announces_exclusions(std::string_view heading);

/// The same above the first entry, where a sentence such as "All others are not allowed." is no heading.
bool is_excluding_title(std::string_view line);

/// "2. Additional letters"
bool is_numbered_heading(std::string_view line);

/// Words, or a line that underlines them. A few characters alone may be entries without their code points.
bool is_surely_heading(std::string_view line);

}  // namespace idngate::table
