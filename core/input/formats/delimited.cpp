#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats/csv.hpp"
#include "core/input/formats/csv_style.hpp"
#include "core/input/formats/formats.hpp"

namespace idngate::input {
namespace {

class DelimitedReader {
 public:
  DelimitedReader(Lines& lines, const FormatOptions& options)
      : lines_(lines), options_(options), style_(preview(), options.has_bare_words) {}

  void read(Grid& grid) {
    if (style_.has_hint()) lines_.next();
    grid.begin_table({.format = style_.describe(), .has_separators = true});
    while (std::optional<std::string_view> line = lines_.next()) {
      if (options_.has_trailing_comments) line = without_trailing_comment(*line);
      if (line->empty()) continue;
      row_.line = lines_.number();
      row_.stated_count = count_in_brackets(*line);
      style_.learn_from(*line);
      split(*line);
      style_.unescape(row_.cells);
      row_.may_be_cut = !lines_.has_line_end() && !is_closed_by_quote_;
      grid.add(row_);
    }
    grid.end_table();
  }

 private:
  std::vector<std::string_view> preview() const {
    std::vector<std::string_view> lines = lines_.preview();
    if (options_.has_trailing_comments)
      std::ranges::transform(lines, lines.begin(), without_trailing_comment);
    return lines;
  }

  void split(std::string_view first) {
    const char quote = style_.quote();
    Splitting splitting = split_row(first, style_.separator(), row_.cells, quote);
    is_closed_by_quote_ = first.ends_with(quote);
    row_.later_lines.clear();
    // A comment's quotes need not match.
    const bool is_comment = first.starts_with("# ") && std::ranges::none_of(row_.cells, looks_like_name);
    for (std::string text(splitting.is_open ? first : ""); splitting.is_open && !is_comment;) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line || text.size() > longest_row)
        throw InputError(row_.line, "a quote that opens here is never closed");
      if (lines_.number() - row_.line > 1000)
        throw InputError(row_.line, "a cell that opens here runs over more than 1,000 lines");
      append(text, '\n', *line);
      std::string unquoted(*line);
      std::erase(unquoted, quote);
      split_row(unquoted, style_.separator(), row_.later_lines.emplace_back(), quote);
      if (contains(*line, quote)) splitting = split_row(text, style_.separator(), row_.cells, quote);
    }
    // Two stray quotes would make one cell of all the rows between them.
    if (lines_.number() != row_.line && splitting.has_stray_quote)
      throw InputError(row_.line,
                       concat("a quote that opens here does not close at the end of a cell in line ",
                              lines_.number(), "; double each quote within a cell"));
    row_.has_spaced_separator = splitting.spaced_cells != 0 && splitting.spaced_cells + 2 < row_.cells.size();
  }

  Lines& lines_;
  const FormatOptions& options_;
  CsvStyle style_;
  Row row_;
  bool is_closed_by_quote_ = false;
};

}  // namespace

void read_delimited(Lines& lines, const FormatOptions& options, Grid& grid) {
  DelimitedReader(lines, options).read(grid);
}

}  // namespace idngate::input
