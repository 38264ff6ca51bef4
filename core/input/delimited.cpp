#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/csv.hpp"
#include "core/input/formats.hpp"
#include "core/input/headers.hpp"

namespace idngate::input {
namespace {

constexpr char no_separator = '\n';

/// The one that the most lines have.
char likeliest_separator(const std::vector<std::string_view>& preview) {
  Cells cells;
  return std::ranges::max(std::string_view("\t;,|"), {}, [&](char separator) {
    std::pair<std::size_t, std::size_t> rows_and_cells;
    for (const std::string_view line : preview) {
      split_row(line, separator, cells);
      if (cells.size() > 1 && !cells[0].starts_with('#'))
        rows_and_cells = {rows_and_cells.first + 1, rows_and_cells.second + cells.size()};
    }
    // With no separator in sight, a comma is the likeliest to turn up later.
    return std::pair(rows_and_cells, separator == ',');
  });
}

/// One word above rows of several cells is a title. Above a plain list, it says that nothing separates.
bool is_list_with_header(const std::vector<std::string_view>& preview, char separator) {
  bool has_header = false;
  int lead_of_wide_rows = 0;
  Cells cells;
  for (const std::string_view line : preview) {
    split_row(line, separator, cells);
    if (is_blank(cells)) continue;
    if (has_header) lead_of_wide_rows += cells.size() > 1 ? 1 : -1;
    if (!has_header && (cells.size() > 1 || contains(cells[0], '.'))) return false;
    has_header = has_header || find_header(cells, Column::name).has_value();
  }
  return has_header && lead_of_wide_rows <= 0;
}

/// "(2 rows)" in any language, which psql also prints below a table that is not aligned.
bool is_row_count(std::string_view line) {
  return line.size() > 4 && line[0] == '(' && is_digit(line[1]) && line.ends_with(')') &&
         contains(line, ' ') && line.find_first_of(".\t;,|") == std::string_view::npos;
}

class Delimited final : public Rows {
 public:
  Delimited(Lines lines, const FormatOptions& options) : lines_(std::move(lines)) {
    const std::vector<std::string_view> preview = lines_.preview();
    // Excel's own hint.
    const bool has_hint =
        !preview.empty() && preview[0].size() == 5 && starts_ignoring_case(preview[0], "sep=");
    separator_ = has_hint ? preview[0][4] : likeliest_separator(preview);
    if (!has_hint && !options.has_labels && is_list_with_header(preview, separator_))
      separator_ = no_separator;
    is_list_ =
        std::ranges::none_of(preview, [this](std::string_view line) { return contains(line, separator_); });
    if (has_hint) lines_.next();
  }

  bool next(Row& row) override {
    std::optional<std::string_view> first = lines_.next();
    while (first && is_row_count(*first)) first = lines_.next();
    if (!first) return false;
    row.line = lines_.number();
    if (split_row(*first, separator_, row.cells) || row.cells[0].starts_with('#')) return true;
    for (std::string text(*first);;) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line || text.size() > longest_row)
        throw InputError(row.line, "a quote that opens here is never closed");
      append(text, '\n', *line);
      // Only an odd number of quotes can close the cell.
      if (std::ranges::count(*line, '"') % 2 != 0 && split_row(text, separator_, row.cells)) return true;
      if (lines_.number() - row.line > 1000)
        throw InputError(row.line, "a cell that opens here runs over more than 1,000 lines");
    }
  }

  std::string format() const override {
    if (is_list_) return {};
    return separator_ == '\t' ? "TSV" : concat("CSV with ", quote({&separator_, 1}));
  }

 private:
  Lines lines_;
  char separator_;
  bool is_list_;
};

}  // namespace

std::unique_ptr<Rows> read_delimited(Lines lines, const FormatOptions& options) {
  return std::make_unique<Delimited>(std::move(lines), options);
}

}  // namespace idngate::input
