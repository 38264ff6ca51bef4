#pragma once

#include <array>
#include <span>

#include "core/input/headers.hpp"

namespace idngate::input {

enum class Holders { ignored, optional, required };

struct ColumnOptions {
  /// For the first four columns: a header, a number from 1, or "none".
  std::array<std::string, 4> chosen;
  Holders holders = Holders::ignored;
  bool has_bare_labels = false;

  /// What the policies know, by which a column is found without its header.
  std::function<bool(std::string_view)> is_name = [](std::string_view) { return false; };
  std::function<bool(std::string_view)> is_tag = [](std::string_view) { return false; };
};

/// Which cells of a table's rows mean what.
class Columns {
 public:
  /// Goes by the first rows of the table. `keys` is as in Rows.
  Columns(std::span<const Row> sample, const Cells* keys, const ColumnOptions& options);

  /// Whether a header or the content shows that the table has names at all.
  bool are_names_evident() const { return are_names_evident_; }

  /// Throws InputError unless every column that is needed was found.
  void require_complete(std::span<const Row> sample) const;

  /// The titles and the header.
  std::size_t rows_above() const { return rows_above_; }
  const Cells& header() const { return header_; }

  std::optional<std::size_t> place_of(Column column) const {
    return places_.at(static_cast<std::size_t>(column));
  }

  /// Looks for the columns that the sample did not have, such as tags behind thousands of plain names.
  /// Returns whether it found one.
  bool look_further(const Row& row, const Cells* keys);

  /// For people: which columns are taken and which are not.
  std::string describe() const;

 private:
  void find_header_row(std::span<const Row> sample);
  void take_by_header();
  void take_names_by_content(std::span<const Row> sample);
  void take_in_order(std::span<const Row> data);
  void take_tags_by_content(std::span<const Row> data);
  std::optional<std::size_t> find(Column column, const Cells& header) const;
  bool may_have_tags(std::size_t place) const;
  std::string name_of(std::size_t place) const;
  std::optional<std::size_t>& place(Column column) { return places_.at(static_cast<std::size_t>(column)); }
  const std::string& chosen(Column column) const;

  const ColumnOptions& options_;
  Cells header_;
  std::size_t header_line_ = 0;
  std::size_t rows_above_ = 0;
  std::vector<bool> has_content_;  ///< For each place, in the sample.
  bool are_names_evident_ = false;
  std::array<std::optional<std::size_t>, column_count> places_;
};

}  // namespace idngate::input
