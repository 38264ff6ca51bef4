#pragma once

#include "core/base/xml_parser.hpp"
#include "core/input/bytes/archive.hpp"
#include "core/input/bytes/lines.hpp"
#include "core/input/grid.hpp"

/// A reader for each format, in a file of its name.
namespace idngate::input {

constexpr std::size_t longest_row = std::size_t{1} << 20;

/// A list, or CSV with any usual separator.
void read_delimited(Lines& lines, const FormatOptions& options, Grid& grid);

/// A table with rule lines, as database clients print it.
bool looks_like_printed_table(const std::vector<std::string_view>& first_lines);
void read_printed_table(Lines& lines, const FormatOptions& options, Grid& grid);

/// The number in "(2 rows)", in any language.
std::optional<std::size_t> count_in_brackets(std::string_view line);

/// The owners of the delegations in a DNS zone file (RFC 1035 section 5).
bool looks_like_zone_file(const std::vector<std::string_view>& first_lines);
Facts read_zone_file(Lines& lines, const FormatOptions& options, Grid& grid);

/// JSON Lines, an array of rows, or an object that holds one.
bool looks_like_json(const std::vector<std::string_view>& first_lines);
void read_json(Lines& lines, const FormatOptions& options, Grid& grid);

/// An escrow deposit (RFC 9022), or XML with an element such as <record> or <row> for each row.
Facts read_xml(Source& source, const FormatOptions& options, Grid& grid);

/// Each visible sheet of an .xlsx workbook.
bool is_workbook(const Zip& zip);
void read_workbook(Zip& zip, const FormatOptions& options, Grid& grid);

/// The columns of a format that names each field.
class Keys {
 public:
  const Cells& all() const { return keys_; }

  /// The place of a key, which is added if it is new. The row gets a cell there.
  std::size_t place(Row& row, std::string_view key);
  std::string& cell(Row& row, std::string_view key) { return row.cells[place(row, key)]; }

 private:
  Cells keys_;
};

void feed_all(Source& source, xml::Parser& parser);
void trim_cells(Row& row);

/// For text that a parser gives in pieces.
void append_to_cell(std::string& cell, std::string_view text, std::size_t line);

}  // namespace idngate::input
