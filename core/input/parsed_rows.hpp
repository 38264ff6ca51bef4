#pragma once

#include <deque>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/xml_parser.hpp"
#include "core/input/rows.hpp"

namespace idngate::input {

/// Rows that an XML parser finds. It parses one piece at a time, and hands out that piece's rows.
class ParsedRows : public Rows, protected xml::Parser {
 public:
  explicit ParsedRows(Source source) : source_(std::move(source)) {}

  bool next(Row& row) final {
    while (ready_.empty() && !is_at_end_) {
      const std::string_view piece = source_.next();
      is_at_end_ = piece.empty();
      feed(piece, is_at_end_);
    }
    if (ready_.empty()) return false;
    row = std::move(ready_.front());
    ready_.pop_front();
    return true;
  }

 protected:
  void emit(Row row) {
    if (row.cells.empty()) row.cells.emplace_back();
    for (std::string& cell : row.cells) {
      if (trim(cell).size() != cell.size()) cell = std::string(trim(cell));
    }
    ready_.push_back(std::move(row));
  }

  void append_to_cell(std::string& cell, std::string_view text) const {
    if (cell.size() > std::size_t{1} << 20) throw InputError(line(), "a field is longer than 1 MiB");
    cell += text;
  }

 private:
  Source source_;
  std::deque<Row> ready_;
  bool is_at_end_ = false;
};

}  // namespace idngate::input
