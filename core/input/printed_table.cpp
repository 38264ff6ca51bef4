// Clients print a table in one of two ways:
//
//    name       | tag          NAME        TAG
//   ------------+-----         ----------- ---
//    müller.tel | no           müller.tel  no
//   (1 row)                    1 row selected.
//
// On the left a separator parts the cells, perhaps with a frame around them. On the right only the rule line
// tells where the columns are.

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/input/csv.hpp"
#include "core/input/formats.hpp"

namespace idngate::input {
namespace {

bool is_box_drawing(char32_t c) { return c >= 0x2500 && c <= 0x257F; }

/// With box-drawing characters as ASCII.
std::string plain(std::string_view line) {
  if (line.find("\xE2\x94") == std::string_view::npos && line.find("\xE2\x95") == std::string_view::npos)
    return std::string(line);
  std::u32string text = from_utf8(line);
  for (char32_t& c : text) {
    if (is_box_drawing(c)) c = contains(std::u32string_view(U"│┃║┆┊"), c) ? U'|' : U'-';
  }
  return to_utf8(text);
}

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=+|:,; \t") == std::string_view::npos &&
         (line.find("--") != std::string_view::npos || line.find("==") != std::string_view::npos);
}

/// psql's \x and MySQL's \G
bool begins_vertical_record(std::string_view line) {
  return line.starts_with("-[ RECORD ") ||
         (line.starts_with("*****") && line.find(". row *") != std::string_view::npos);
}

/// "(2 rows)" in any language, "2 rows in set (0.00 sec)", "Time: 1 ms", or a prompt.
bool is_remark(std::string_view line) {
  line = trim(line);
  const std::vector<std::string_view> words = split_words(line);
  if (words.size() < 2 || contains(line, '|')) return false;
  const bool begins_with_count =
      std::ranges::all_of(words[0], is_digit) && words[1].find('.') == std::string_view::npos;
  return (line.starts_with('(') && line.ends_with(')')) ||
         (begins_with_count && (line.ends_with('.') || line.ends_with(')'))) ||
         (begins_with_count && words[1].starts_with("row")) || words[0].ends_with(':') ||
         words[0].ends_with('>') || words[0].ends_with("=#") || line.starts_with("Completion time") ||
         line.starts_with("Run Time");
}

class PrintedTable final : public Rows {
 public:
  explicit PrintedTable(Lines lines) : lines_(std::move(lines)) {
    std::string header;
    for (const std::string_view raw : lines_.preview()) {
      const std::string line = plain(raw);
      if (begins_vertical_record(line))
        throw InputError(0, "this table is printed one field a line; print it without \\x or \\G, or as CSV");
      if (is_rule(line) && !trim(header).empty() && !is_remark(header)) {
        take_layout(header, line);
        return;
      }
      header = is_rule(line) ? "" : line;
    }
    separator_ = '|';
  }

  bool next(Row& row) override {
    while (const std::optional<std::string_view> raw = lines_.next()) {
      const std::string line = plain(*raw);
      if (is_rule(line) || is_remark(line)) continue;
      row.line = lines_.number();
      if (separator_ != 0) {
        split_at_separator(trim(line), row.cells);
      } else {
        split_at_columns(line, row.cells);
      }
      return true;
    }
    return false;
  }

  std::string format() const override { return "a table as a database client prints it"; }

 private:
  void take_layout(std::string_view header, std::string_view rule) {
    const std::size_t separator = rule.find_first_of(",;\t");
    if (separator != std::string_view::npos) separator_ = rule[separator];
    if (contains(header, '|')) separator_ = '|';
    is_framed_ = trim(header).starts_with('|');
    for (std::size_t i = 0; i < rule.size(); ++i) {
      if (rule[i] != ' ' && (i == 0 || rule[i - 1] == ' ')) column_starts_.push_back(i);
    }
  }

  void split_at_separator(std::string_view line, Cells& cells) const {
    if (is_framed_ && line.starts_with('|'))
      line = line.substr(1, line.size() - (line.size() > 1 && line.ends_with('|') ? 2 : 1));
    split_row(line, separator_, cells);
  }

  /// A word belongs to the column that it begins in. Clients differ on how wide a character is, so that
  /// counts only where the words do not match the columns one to one.
  void split_at_columns(std::string_view line, Cells& cells) const {
    const std::vector<std::string_view> words = split_words(line);
    cells.assign(column_starts_.size(), {});
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::size_t start =
          place_of(line.substr(0, static_cast<std::size_t>(words[i].data() - line.data())));
      const auto after = std::upper_bound(column_starts_.begin() + 1, column_starts_.end(), start);
      const bool is_one_to_one = words.size() == cells.size() && !is_ascii(line);
      std::string& cell =
          cells[is_one_to_one ? i : static_cast<std::size_t>(after - column_starts_.begin() - 1)];
      append(cell, cell.empty() ? "" : " ", words[i]);
    }
  }

  static std::size_t place_of(std::string_view text_before) {
    constexpr std::size_t tab_width = 8;
    std::size_t place = 0;
    for (const char32_t c : from_utf8(text_before)) place += c == U'\t' ? tab_width - place % tab_width : 1;
    return place;
  }

  Lines lines_;
  char separator_ = 0;
  bool is_framed_ = false;
  std::vector<std::size_t> column_starts_;
};

}  // namespace

bool looks_like_printed_table(const std::vector<std::string_view>& first_lines) {
  constexpr std::size_t most_lines_above = 10;
  for (std::size_t i = 0; i < std::min(first_lines.size(), most_lines_above); ++i) {
    const std::string line = plain(first_lines[i]);
    if (begins_vertical_record(line)) return true;
    if (!is_rule(line)) continue;
    // A title may be underlined above a CSV file.
    const bool has_columns =
        trim(line).find_first_of("+|,; \t") != std::string_view::npos || line != first_lines[i];
    return has_columns ||
           std::none_of(first_lines.begin() + static_cast<std::ptrdiff_t>(i), first_lines.end(),
                        [](std::string_view row) {
                          return row.find_first_of(",;\t") != std::string_view::npos && !is_remark(row);
                        });
  }
  return false;
}

std::unique_ptr<Rows> read_printed_table(Lines lines) {
  return std::make_unique<PrintedTable>(std::move(lines));
}

}  // namespace idngate::input
