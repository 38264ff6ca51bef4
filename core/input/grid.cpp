#include "core/input/grid.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/input/bytes/encoded_twice.hpp"

namespace idngate::input {

bool is_blank(const Cells& cells) {
  return std::ranges::all_of(cells, [](const std::string& cell) { return cell.empty() || cell == "\x1A"; });
}

bool looks_like_name(std::string_view cell) {
  if (cell.ends_with('.')) cell.remove_suffix(1);
  return contains(cell, '.') && cell.find_first_of(" #") == std::string_view::npos && cell.back() != '.' &&
         !is_digit(cell[cell.rfind('.') + 1]);
}

void require_readable(const Row& row, std::size_t place) {
  for (const CellFault& fault : row.faults) {
    if (fault.place == place) throw InputError(row.line, concat("column ", place + 1, ' ', fault.cause));
  }
  const std::string& cell = row.cells.at(place);
  if (is_ascii(cell)) return;
  if (!is_utf8(cell))
    throw InputError(
        row.line,
        "this line is not UTF-8, and its code page cannot be told; save the file as UTF-8, or name "
        "the code page, as in --encoding windows-1250");
  if (cell.find("\uFFFD") != std::string::npos)
    throw InputError(row.line, concat(quote(cell),
                                      " has U+FFFD, so a character was lost in a conversion; export "
                                      "the file again as UTF-8"));
  if (const std::optional<std::string> meant = encoded_twice(cell))
    throw InputError(row.line, concat(quote(cell), " looks like ", quote(*meant),
                                      " that was encoded twice; export the file again as UTF-8, and read it "
                                      "without --encoding"));
}

}  // namespace idngate::input
