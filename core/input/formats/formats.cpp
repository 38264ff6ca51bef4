#include "core/input/formats/formats.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate::input {

std::optional<std::size_t> count_in_brackets(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('(') || !line.ends_with(')') || !contains(line, ' ') ||
      line.find_first_of(".\t;,|") != std::string_view::npos || line.find("  ") != std::string_view::npos)
    return std::nullopt;
  return parse_number<std::size_t>(line.substr(1, line.find_first_not_of("0123456789", 1) - 1));
}

std::size_t Keys::place(Row& row, std::string_view key) {
  constexpr std::size_t most_keys = 1000;
  const auto index = static_cast<std::size_t>(std::ranges::find(keys_, key) - keys_.begin());
  if (index == most_keys)
    throw InputError(row.line,
                     concat("the rows have more than ", most_keys, " different fields; export fewer"));
  if (index == keys_.size()) keys_.emplace_back(key);
  if (row.cells.size() < keys_.size()) row.cells.resize(keys_.size());
  return index;
}

void feed_all(Source& source, xml::Parser& parser) {
  for (std::string_view piece = source.next(); !piece.empty(); piece = source.next())
    parser.feed(piece, false);
  parser.feed("", true);
}

void trim_cells(Row& row) {
  if (row.cells.empty()) row.cells.emplace_back();
  for (std::string& cell : row.cells) {
    if (trim(cell).size() != cell.size()) cell = std::string(trim(cell));
  }
}

void append_to_cell(std::string& cell, std::string_view text, std::size_t line) {
  if (cell.size() > longest_row) throw InputError(line, "a field is longer than 1 MiB");
  cell += text;
}

}  // namespace idngate::input
