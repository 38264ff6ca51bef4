#pragma once

#include <set>

#include "core/input/grid.hpp"
#include "core/lists/read.hpp"

namespace idngate::lists {

/// Makes entries of a list's rows, however the column of the labels was found.
class RowReader {
 public:
  RowReader(const Reading& reading, Content& content, FileReport& report)
      : reading_(reading), columns_(reading.columns), content_(content), report_(report) {}

  /// Gives the file's rows to a grid, and then warns of the values of `where` that none had.
  void read(std::string_view bytes, input::Grid& grid);

  /// Finds the columns of `where`, `value` and the times. Returns the first that the header lacks, or
  /// nothing.
  std::string find_columns(const input::Cells& header);

  /// Whether one of those is named by its header.
  bool needs_header() const;

  /// Nothing if the row has no cell in the column of `where`.
  std::optional<bool> is_wanted(const input::Row& row);

  /// The same, with a warning for a row that has no such cell, unless the format leaves empty cells out.
  bool takes(const input::Row& row, bool may_lack_cells);

  /// Empty unless the cell is a valid label or word, or a full name in a zone that counts.
  std::string name_in(std::string_view cell) const;

  /// Adds the label in a cell, or says why not. Returns whether the cell has anything in it.
  bool add(const input::Row& row, std::size_t place);

 private:
  std::string word_in(std::string_view text) const;
  Entry further_cells_of(const input::Row& row);

  const Reading& reading_;
  const Columns& columns_;
  Content& content_;
  FileReport& report_;
  std::optional<std::size_t> where_, value_, effective_, until_;
  std::set<std::string_view> values_seen_;
  std::string value_text_;
};

/// For Content::layout. The line is 0 in a format that names each field.
std::string describe_columns(std::span<const std::size_t> places, const input::Cells& header,
                             std::size_t header_line);

/// Stands for the zone of relative names in a DNS zone file, so that they count in each zone that names the
/// file.
constexpr std::string_view any_origin = "origin.invalid";

}  // namespace idngate::lists
