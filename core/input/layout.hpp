#pragma once

#include <array>
#include <span>

#include "core/input/headers.hpp"

namespace idngate::input {

/// `where_stated` reads a file as `ignored` does, and besides takes the holders that a header or a flag
/// points to.
enum class Holders { ignored, where_stated, optional, required };

struct LayoutOptions {
  /// For the first four columns: a header, a number from 1, or "none".
  std::array<std::string, 4> chosen;
  Holders holders = Holders::ignored;
  bool has_bare_labels = false;
  bool names_only = false;  ///< No other column is looked for, and a header counts only if its cells fit it.

  /// Whether the first of some rows is their header, given whether it has a usual word for the names.
  std::function<bool(std::span<const Row>, bool)> is_header_row =
      [](std::span<const Row>, bool has_name_header) { return has_name_header; };

  /// What the policies know, by which a column is found without its header.
  std::function<bool(std::string_view)> is_name = [](std::string_view) { return false; };
  std::function<bool(std::string_view)> is_tag = [](std::string_view) { return false; };
  std::string expected;  ///< The column with another validator's verdicts: a header, or a number.
};

/// Which cells of a table's rows mean what.
struct Layout {
  Cells header;
  std::size_t header_line = 0;
  std::size_t rows_above = 0;  ///< In the sample: the titles and the header.
  std::array<std::optional<std::size_t>, column_count> places;

  /// Columns that are as good as the one that was taken. That is no error while they agree with it.
  std::vector<std::pair<Column, std::size_t>> equals;

  std::optional<std::size_t> expected_place;
  std::vector<bool> has_content;   ///< For each place, in the sample.
  bool are_names_evident = false;  ///< A header or the content shows that the table has names at all.

  std::optional<std::size_t> place_of(Column column) const {
    return places.at(static_cast<std::size_t>(column));
  }

  /// For people: its header in quotes, or its number.
  std::string name_of(std::size_t place) const;
};

/// Goes by the first rows of a table, none of which is blank. `keys` is as in Table.
Layout find_layout(std::span<const Row> sample, const Cells* keys, const LayoutOptions& options);

/// Throws InputError unless every column that is needed was found.
void require_complete(const Layout& layout, std::span<const Row> sample, const LayoutOptions& options);

/// Throws InputError if a row has different values in columns that are equally good.
void require_agreement(const Layout& layout, const Row& row);

/// Whether a row begins with # and has no name in its column.
bool is_comment(const Cells& cells, const Layout& layout, const LayoutOptions& options);

/// For people: which columns are taken and which are not.
std::string describe(const Layout& layout, const LayoutOptions& options);

}  // namespace idngate::input
