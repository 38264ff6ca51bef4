// A table's frame is known by its place:
//
//   registry=> select name, tag from domains;     above the header
//    name       | tag                             the header
//   ------------+-----                            the rule
//    müller.tel | no                              all rows, however they look
//   (1 row)                                       the last lines
//
// Pages, and outputs that were put end to end, begin again with a header.

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/input/formats/formats.hpp"
#include "core/input/formats/rule_line.hpp"

namespace idngate::input {
namespace {

constexpr std::string_view use_csv = "; export the table as CSV";

/// psql's \x and MySQL's \G
bool begins_vertical_record(std::string_view line) {
  return line.starts_with("-[ RECORD ") ||
         (line.starts_with("*****") && line.find(". row *") != std::string_view::npos);
}

/// "2 rows in set (0.00 sec)" or "2 Zeilen ausgewählt."
std::optional<std::size_t> count_in_sentence(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  if (words.size() < 2 || std::ranges::any_of(words, looks_like_name)) return std::nullopt;
  const bool is_sentence =
      words.back().ends_with('.') || words.back().ends_with(')') || words[1].starts_with("row");
  return is_sentence ? parse_number<std::size_t>(words[0]) : std::nullopt;
}

/// "Time: 1 ms", or a prompt.
bool is_client_message(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  return !words.empty() && (words[0].ends_with(':') || words[0].ends_with('>') || words[0].ends_with("=#") ||
                            line.starts_with("Completion time:") || line.starts_with("Run Time:"));
}

class PrintedTableReader {
 public:
  PrintedTableReader(Lines& lines, const FormatOptions& options, Grid& grid)
      : lines_(lines), options_(options), grid_(grid) {}

  void read() {
    grid_.begin_table(
        {.format = "a table as a database client prints it", .has_separators = true, .wraps_cells = true});
    for (advance(); next_;) {
      const std::string line = *next_;
      number_ = lines_.number();
      has_line_end_ = lines_.has_line_end();
      advance();
      take(line);
    }
    require_end();
    grid_.end_table();
  }

 private:
  enum class Place { above, top_rule, rows, gap, below };

  void advance() {
    const std::optional<std::string_view> line = lines_.next();
    next_ = line ? std::optional<std::string>(*line) : std::nullopt;
  }

  /// A line's meaning depends on where the reader is, and on the line after it:
  ///
  ///   SELECT name, tag FROM domains;     above the table: a title
  ///    name       | tag                  before a rule line: the header
  ///   ------------+-----                 the rule line, which gives the columns
  ///    müller.tel | no                   a row
  ///   (1 row)                            the last line; any further one is an error
  void take(const std::string& line) {
    if (begins_vertical_record(line))
      throw InputError(number_,
                       "this table is printed one field a line; print it without \\x or \\G, or as CSV");
    if (trim(line).empty() || line == "\x1A") return take_empty_line(line);
    if (is_rule_line(line)) return take_rule(line);
    ends_in_rule_ = false;
    const bool is_before_rule = next_ && is_rule_line(*next_);
    const bool is_outside = place_ == Place::above || place_ == Place::below;
    if (place_ != Place::above && place_ != Place::top_rule && take_last_line(line)) return;
    if (place_ == Place::above && (is_client_message(line) || count_in_brackets(line)) && !has_name(line))
      return;
    if (is_before_rule && (is_outside || place_ == Place::gap) && !begins_frame(*next_, line)) {
      rule_.emplace(*next_, line);
    } else if (place_ == Place::above) {
      return grid_.add({.line = number_, .cells = {std::string(trim(line))}});
    } else if (place_ == Place::below) {
      throw InputError(
          number_, concat("this line comes after the end of the table; remove it, or what ends the table"));
    }
    add_row(line);
  }

  static bool has_name(std::string_view line) {
    return std::ranges::any_of(split_words(line), looks_like_name);
  }

  /// Whether a rule is a frame's top, and the line above it a title.
  static bool begins_frame(std::string_view rule, std::string_view above) {
    return !contains(std::string_view("-=:"), trim(rule)[0]) && !rule.starts_with("─") &&
           !RuleLine(rule, above).has_separators();
  }

  void take_empty_line(std::string_view line) {
    if (place_ != Place::rows) return;
    if (line.empty()) place_ = Place::gap;
    if (!line.empty()) grid_.add({.line = number_, .cells = {{}}});
  }

  void take_rule(std::string_view line) {
    if (!has_line_end_ && from_utf8(line).size() < top_size_) throw cut_short();
    const bool is_top =
        next_ && (place_ != Place::rows || ends_in_rule_) && RuleLine(line, *next_).is_framed();
    if (is_top) {
      rule_.emplace(line, *next_);
      place_ = Place::top_rule;
      top_size_ = from_utf8(trim(line)).size();
    }
    ends_in_rule_ = !is_top;
  }

  /// Only a line that cannot be a row is taken for a count or a message.
  bool take_last_line(std::string_view line) {
    if (rule_->has_separators() ? rule_->may_be_row(line) : has_name(line)) return false;
    std::optional<std::size_t> count = count_in_brackets(line);
    if (!count && (rule_->has_separators() || place_ != Place::rows)) count = count_in_sentence(line);
    // psql puts an empty line first, so there this is a row that was cut short.
    if (!count && (!is_client_message(line) || (place_ == Place::rows && rule_->is_of_psql()))) return false;
    if (count) grid_.add({.line = number_, .cells = {{}}, .stated_count = count});
    place_ = Place::below;
    return true;
  }

  void add_row(std::string_view line) {
    place_ = Place::rows;
    Row row{.line = number_};
    const bool is_filled = !rule_->has_separators() && rule_->is_filled_by(line);
    if (!has_line_end_ && !is_filled && !rule_->is_framed()) {
      if (options_.reads_holders && (rule_->is_of_psql() || (has_padding_ && are_all_filled_)))
        throw cut_short();
      row.may_be_cut = true;
    }
    are_all_filled_ &= is_filled;
    has_padding_ |= line.ends_with(' ');
    row.cells = cells_of(line);
    // The cells have U+FFFD for such bytes, which would hide the cause.
    for (std::size_t i = 0; i < row.cells.size() && !is_utf8(line); ++i) {
      if (!is_ascii(row.cells[i]))
        row.faults.push_back({i, "is not UTF-8; name its code page with --encoding"});
    }
    grid_.add(row);
  }

  Cells cells_of(std::string_view line) const {
    if (std::optional<Cells> cells = rule_->split(line)) return std::move(*cells);
    const std::vector<std::string_view> words = split_words(line);
    // Names and tags have no spaces, so where nothing else is read the words can stand for the cells.
    if (!rule_->has_separators() && !options_.reads_holders && words.size() == rule_->column_count())
      return {words.begin(), words.end()};
    if (!has_line_end_) throw cut_short();
    throw InputError(number_, concat("this line does not fit the table's ", rule_->column_count(),
                                     " columns, as when a cell has a separator or a line break", use_csv));
  }

  InputError cut_short() const { return {number_, "the table is cut short here; export it again"}; }

  void require_end() const {
    if (place_ == Place::top_rule || (top_size_ != 0 && place_ == Place::rows && !ends_in_rule_))
      throw cut_short();
    if (options_.needs_all_names && place_ == Place::rows && rule_->is_of_psql())
      throw InputError(number_, concat("the table lacks its count of rows, so it may be cut short", use_csv));
  }

  Lines& lines_;
  const FormatOptions& options_;
  Grid& grid_;
  std::optional<std::string> next_;
  std::size_t number_ = 0;
  bool has_line_end_ = true;

  Place place_ = Place::above;
  std::optional<RuleLine> rule_;  ///< Set in every place but the first.
  std::size_t top_size_ = 0;      ///< Of the frame's top rule, if it has one.
  bool ends_in_rule_ = false;
  bool has_padding_ = false;
  bool are_all_filled_ = true;
};

}  // namespace

bool looks_like_printed_table(const std::vector<std::string_view>& first_lines) {
  constexpr std::size_t most_lines_above = 10;
  for (std::size_t i = 0; i < std::min(first_lines.size(), most_lines_above); ++i) {
    const std::string_view line = first_lines[i];
    if (begins_vertical_record(line)) return true;
    if (!is_rule_line(line)) continue;
    // A title may be underlined above a CSV file.
    const bool has_columns = trim(line).find_first_of("+|,; \t") != std::string_view::npos || !is_ascii(line);
    return has_columns || std::none_of(first_lines.begin() + static_cast<std::ptrdiff_t>(i),
                                       first_lines.end(), [](std::string_view row) {
                                         return row.find_first_of(",;\t") != std::string_view::npos &&
                                                !is_client_message(row);
                                       });
  }
  return false;
}

void read_printed_table(Lines& lines, const FormatOptions& options, Grid& grid) {
  PrintedTableReader(lines, options, grid).read();
}

}  // namespace idngate::input
