#include "core/input/csv.hpp"

#include "core/base/text.hpp"

namespace idngate::input {
namespace {

// The apostrophe itself is guarded too, so that the guard can always be told from the text.
bool needs_guard(std::string_view cell) {
  return !cell.empty() && contains(std::string_view("=+-@\t\r'"), cell[0]);
}

}  // namespace

bool split_row(std::string_view row, char separator, std::vector<std::string>& cells) {
  cells.assign(1, {});
  bool is_in_quotes = false;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const char c = row[i];
    if (c == '"' && is_in_quotes && row.substr(i + 1).starts_with('"')) {
      cells.back() += row[i++];
    } else if (c == '"' && (is_in_quotes || trim(cells.back()).empty())) {
      is_in_quotes = !is_in_quotes;
    } else if (c == separator && !is_in_quotes) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) {
    if (trim(cell).size() != cell.size()) cell = std::string(trim(cell));
  }
  return !is_in_quotes;
}

void append_row(std::string& out, std::initializer_list<std::string_view> cells) {
  for (const std::string_view cell : cells) {
    // Some spreadsheets split at semicolons and tabs, which could bare a formula in the middle of a cell.
    const bool needs_quotes = std::ranges::any_of(
        cell, [](char c) { return c == ',' || c == '"' || c == ';' || (c >= '\t' && c <= '\r'); });
    append(out, needs_quotes ? "\"" : "", needs_guard(cell) ? "'" : "");
    for (const char c : cell) out.append(c == '"' ? 2 : 1, c);
    out += needs_quotes ? "\"," : ",";
  }
  out.back() = '\n';
}

std::string_view without_guard(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell.substr(1)) ? cell.substr(1) : cell;
}

}  // namespace idngate::input
