#pragma once

#include <span>

#include "core/input/grid.hpp"

namespace idngate::input {

/// How a delimited file was written. With commas and semicolons every writer quotes as RFC 4180 says. With
/// tabs and bars, spreadsheets do, psql and sqlite3 write cells as they are, and MariaDB doubles backslashes.
/// There the file's own cells must show which it is.
class CsvStyle {
 public:
  CsvStyle(const std::vector<std::string_view>& first_lines, bool has_bare_words);

  /// Each line can settle what those before it left open.
  void learn_from(std::string_view line);

  /// Whether the first line is Excel's "sep=;".
  bool has_hint() const { return has_hint_; }
  char separator() const { return separator_; }
  char quote() const;
  void unescape(Cells& cells) const;

  /// Empty for a plain list.
  std::string describe() const;

 private:
  enum class Quoting { unknown, none, usual, apostrophes };

  void learn_from_all(std::span<const std::string_view> lines);
  Quoting quoting_shown_by(std::string_view line) const;

  bool has_hint_ = false;
  bool is_list_ = false;
  char separator_ = ',';
  std::size_t width_ = 0;  ///< Of the first line that has a separator.
  Quoting quoting_ = Quoting::unknown;
  bool has_plain_backslashes_ = false;
};

}  // namespace idngate::input
