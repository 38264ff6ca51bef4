#pragma once

#include "core/table/read/headings.hpp"
#include "core/table/read/read.hpp"

namespace idngate::table {

struct HtmlLine {
  TextLine line;
  bool is_exact = false;  ///< It is to be read as in a text table. Otherwise it may be prose.
};
using HtmlLines = std::vector<HtmlLine>;

/// Turns the rows of one <table> into lines. The header, if there is one, tells entries from variants and
/// notes.
class HtmlTableReader {
 public:
  /// Throws InputError for a row that could be read in two ways.
  void add_row(const std::vector<HtmlLines>& cells, HtmlLines& out);

 private:
  enum class Meaning { unknown, entry, preferred, variants, note };

  std::string variants_of_row(const std::vector<std::string>& texts, const std::vector<std::size_t>& entries,
                              std::size_t line) const;
  void read_header(const std::vector<std::string>& texts);
  Meaning meaning_of(std::size_t column) const {
    return column < meanings_.size() ? meanings_[column] : Meaning::unknown;
  }

  std::vector<Meaning> meanings_;
};

}  // namespace idngate::table
