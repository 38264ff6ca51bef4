#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

/// RFC 4180, with any separator.
namespace idngate::input {

/// Splits a row into trimmed cells. Returns false if it ends inside quotes, and so goes on in the next line.
bool split_row(std::string_view row, char separator, std::vector<std::string>& cells);

/// Appends a row that is safe to open in a spreadsheet: a cell that could pass for a formula gets an
/// apostrophe in front.
void append_row(std::string& out, std::initializer_list<std::string_view> cells);

/// Takes that apostrophe off again.
std::string_view without_guard(std::string_view cell);

}  // namespace idngate::input
