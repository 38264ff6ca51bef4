#pragma once

#include "core/input/archive.hpp"
#include "core/input/rows.hpp"

/// A reader for each format, in a file of its name.
namespace idngate::input {

constexpr std::size_t longest_row = std::size_t{1} << 20;

/// A list, or CSV with any usual separator.
std::unique_ptr<Rows> read_delimited(Lines lines, const FormatOptions& options);

/// A table with rule lines, as database clients print it.
bool looks_like_printed_table(const std::vector<std::string_view>& first_lines);
std::unique_ptr<Rows> read_printed_table(Lines lines);

/// The owners of the delegations in a DNS zone file (RFC 1035 section 5).
bool looks_like_zone_file(const std::vector<std::string_view>& first_lines);
std::unique_ptr<Rows> read_zone_file(Lines lines, const FormatOptions& options);

/// JSON Lines, an array of rows, or an object that holds one.
bool looks_like_json(const std::vector<std::string_view>& first_lines);
std::unique_ptr<Rows> read_json(Lines lines);

/// An escrow deposit (RFC 9022), or XML with an element such as <record> or <row> for each row.
std::unique_ptr<Rows> read_xml(Source source, const FormatOptions& options);

/// Opens each visible sheet of an .xlsx workbook.
bool is_workbook(const Zip& zip);
std::vector<std::function<std::unique_ptr<Rows>()>> read_workbook(Zip& zip, const FormatOptions& options);

}  // namespace idngate::input
