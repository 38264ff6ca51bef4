#include "core/lists/label_headers.hpp"

#include <algorithm>
#include <array>

#include "core/base/text.hpp"
#include "core/input/headers.hpp"

namespace idngate::lists {
namespace {

/// Whether a word such as "domain" comes again below, as a category does.
bool has_repeated_word(std::span<const input::Row> rows) {
  const input::Cells& cells = rows[0].cells;
  return std::ranges::any_of(rows.subspan(1), [&](const input::Row& row) {
    for (std::size_t i = 1; i < std::min(cells.size(), row.cells.size()) && row.cells != cells; ++i) {
      if (row.cells[i] == cells[i] && input::header_rank(cells[i], input::Column::name) != 0 &&
          !is_label_header(cells[i]))
        return true;
    }
    return false;
  });
}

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
