#include "core/lists/label_headers.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "core/base/text.hpp"
#include "core/input/header_row.hpp"
#include "core/input/headers.hpp"

namespace idngate::lists {
namespace {

/// Whether a cell of the first row comes again below, as a category does. Beside "ID", the header "label" may
/// come again as a label.
bool has_repeated_word(std::span<const input::Row> rows) {
  const input::Cells& cells = rows[0].cells;
  return std::ranges::any_of(rows.subspan(1), [&](const input::Row& row) {
    const bool is_header_again =
        std::ranges::equal(row.cells, cells, {}, input::header_key, input::header_key);
    for (std::size_t i = 1; i < std::min(cells.size(), row.cells.size()) && !is_header_again; ++i) {
      if (row.cells[i] == cells[i] && !cells[i].empty() &&
          !(is_known_heading(cells[i]) && rules_out_labels(cells[0])))
        return true;
    }
    return false;
  });
}

bool begins_with_digit(const std::string& cell) { return !cell.empty() && is_digit(cell[0]); }

}  // namespace

bool is_label_header(std::string_view cell) {
  std::string key = input::header_key(cell);
  const std::size_t at = key.find("label");
  if (at == std::string::npos) return key == "dnl";  // RFC 9361 section 6.1
  key.erase(at, std::string_view("label").size());
  constexpr std::size_t longest_addition = 8;
  return key.size() <= longest_addition && (key.empty() || !rules_out_labels(key));
}

bool is_surely_label_header(std::string_view cell) {
  std::string key = input::header_key(cell);
  key.erase(key.find_last_not_of("0123456789") + 1);
  return contains(
      std::array{"label", "domainlabel", "domainnamelabel", "secondlevellabel", "alabel", "ulabel", "dnl"},
      key);
}

bool rules_out_labels(std::string_view cell) {
  const std::string key = input::header_key(cell);
  return contains(std::array{"", "id", "no", "nr", "row", "line", "tld", "zone", "list", "count"}, key) ||
         input::has_any(
             key,
             "number index uuid type kind categor class group reason status source date time created length");
}

bool is_known_heading(std::string_view cell) {
  return is_surely_label_header(cell) || input::header_rank(cell, input::Column::name) != 0;
}

bool looks_like_header(std::span<const input::Row> rows) {
  const input::Cells& cells = rows[0].cells;
  const std::span<const input::Row> below = rows.subspan(1);
  if (input::filled_cells(cells) < 2 || std::ranges::any_of(cells, begins_with_digit) ||
      std::ranges::any_of(cells, input::looks_like_name) || has_repeated_word(rows))
    return false;
  const auto all_below = [&](std::size_t i, const auto& test) {
    return !below.empty() && std::ranges::all_of(below, [&](const input::Row& row) {
      return i < row.cells.size() && test(row.cells[i]);
    });
  };
  const auto is_in_lower_case = [](const std::string& cell) { return lower_case(cell) == cell; };
  std::set<std::string_view> first_cells;
  for (const input::Row& row : below) first_cells.insert(row.cells[0]);

  // Labels do not repeat much, and a header differs in form from its column.
  bool differs = first_cells.size() * 2 <= below.size() && !below.empty();
  differs |= !is_in_lower_case(cells[0]) && (below.empty() || all_below(0, is_in_lower_case));
  for (std::size_t i = 1; i < cells.size(); ++i)
    differs |= !cells[i].empty() && all_below(i, begins_with_digit);
  return differs || contains(std::array{"tld", "zone"}, lower_case(cells[0]));
}

bool is_header_row(std::span<const input::Row> rows, bool has_name_header) {
  const input::Cells& cells = rows[0].cells;
  // Beside a label, "reserved label" is a reason. So such words make a header only beside "ID" or the like.
  const auto heads_labels = [&](const std::string& cell) {
    return is_surely_label_header(cell) || (is_label_header(cell) && rules_out_labels(cells[0]));
  };
  return cells.size() > 1 && (has_name_header || std::ranges::any_of(cells, heads_labels)) &&
         !has_repeated_word(rows);
}

}  // namespace idngate::lists
