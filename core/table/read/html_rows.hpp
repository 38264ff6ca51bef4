#pragma once

#include "core/table/read/headings.hpp"
#include "core/table/read/html_columns.hpp"
#include "core/table/read/read.hpp"

namespace idngate::table {

struct HtmlLine {
  TextLine line;
  bool is_exact = false;  ///< It is to be read as in a text table. Otherwise it may be prose.
};
using HtmlLines = std::vector<HtmlLine>;

struct HtmlCell {
  HtmlLines lines;
  std::size_t rows = 1;
  std::size_t columns = 1;
};

/// Turns the rows of one <table> into lines. The header, if there is one, tells entries from variants and
/// notes.
class HtmlTableReader {
 public:
  /// Throws InputError for a row that could be read in two ways.
  void add_row(std::vector<HtmlCell> cells, HtmlLines& out, FileReport& report);

 private:
  /// A place of the grid, with the cell that covers it.
  struct Slot {
    HtmlLines lines;      ///< Empty unless the cell begins here.
    std::string text;     ///< Also below a cell that spans rows.
    std::string heading;  ///< Also beside one that spans columns.
    std::size_t line = 0;
    std::size_t rows_left = 0;
  };

  void place_in_grid(std::vector<HtmlCell> cells);
  void read_header(bool has_spans);
  std::vector<std::size_t> find_entries() const;
  bool is_excluded(bool has_variants) const;
  std::string variants_of_row(const std::vector<std::size_t>& entries, std::size_t line) const;
  void add_loose_lines(HtmlLines& out) const;

  ColumnMeaning meaning_of(std::size_t column) const {
    return column < meanings_.size() ? meanings_[column] : ColumnMeaning::unknown;
  }

  std::vector<Slot> row_;
  std::vector<std::string> upper_header_;  ///< A header with spans, which the next row may go on with.
  std::vector<ColumnMeaning> meanings_;
  std::string last_entry_;
};

}  // namespace idngate::table
