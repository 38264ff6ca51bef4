#pragma once

#include <functional>

#include "core/idna/label.hpp"
#include "core/lists/content.hpp"

namespace idngate::lists {

/// Takes only the rows that have one of the values in a column.
struct RowFilter {
  std::string column;  ///< A header, or a number from 1.
  std::vector<std::string> values;
};

/// Each is a header, a number from 1, or empty.
struct Columns {
  std::string labels;  ///< Without it, the reader finds them.
  bool has_header = false;
  std::string value;
  std::string effective;
  std::string until;
  std::optional<RowFilter> where;
};

struct Reading {
  enum class Kind {
    reserved,  ///< A full name stands for its label.
    labels,    ///< A full name counts for its own zone, and a row may end in a comment.
    words,
    patterns,
    dnl,  ///< RFC 9361 section 6.1
  };

  Kind kind = Kind::reserved;
  IdnaVersion idna = IdnaVersion::idna2008;
  Columns columns;
  std::function<bool(const std::string& zone)> has_zone;
};

/// In RE2's instructions, of which a plain letter takes one, and \p{L} about 1,200.
constexpr std::size_t most_compiled_size = 1'000'000;

/// Labels may be in either spelling, in a file of any format. One that is not valid gets a warning.
Content read_list(std::string_view bytes, const Reading& reading, FileReport& report);

/// Its parts for labels and words, with and without Columns::labels.
void read_stated_column(std::string_view bytes, const Reading& reading, Content& content, FileReport& report);
void read_labels(std::string_view bytes, const Reading& reading, Content& content, FileReport& report);

}  // namespace idngate::lists
