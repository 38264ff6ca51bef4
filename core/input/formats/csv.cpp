#include "core/input/formats/csv.hpp"

#include "core/base/text.hpp"

namespace idngate::input {
namespace {

// The apostrophe itself is guarded too, so that the guard can always be told from the text.
bool needs_guard(std::string_view cell) {
  return !cell.empty() && contains(std::string_view("=+-@\t\r'"), cell[0]);
}

}  // namespace

Splitting split_row(std::string_view row, char separator, std::vector<std::string>& cells, char quote) {
  cells.assign(1, {});
  Splitting found;
  bool has_closed = false;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const char c = row[i];
    // A quote is doubled within a quoted cell, opens or closes one at its edge, and anywhere else is only
    // text.
    if (c == quote && found.is_open && row.substr(i + 1).starts_with(quote)) {
      cells.back() += row[i++];
    } else if (c == quote && (found.is_open || trim(cells.back()).empty())) {
      has_closed = std::exchange(found.is_open, !found.is_open);
      found.quoted_cells += has_closed ? 1 : 0;
    } else if (c == separator && !found.is_open) {
      cells.emplace_back();
      has_closed = false;
      found.spaced_cells += row.substr(i + 1).starts_with(' ') ? 1 : 0;
    } else {
      found.has_stray_quote |= c == quote || (has_closed && c != ' ');
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) {
    if (trim(cell).size() != cell.size()) cell = std::string(trim(cell));
  }
  return found;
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

std::string_view without_trailing_comment(std::string_view line) {
  bool is_quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    is_quoted ^= line[i] == '"';
    if (!is_quoted && i > 0 && line[i] == '#' && is_space(line[i - 1])) return line.substr(0, i - 1);
  }
  return line;
}

std::string_view without_guard(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell.substr(1)) ? cell.substr(1) : cell;
}

}  // namespace idngate::input
