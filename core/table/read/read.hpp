#pragma once

#include "core/base/diagnostics.hpp"
#include "core/table/model.hpp"

namespace idngate::table {

/// Reads a table in any format, told from its content. The result is of no use if `report` failed.
Definition read_table(std::string_view bytes, FileReport& report);

/// RFC 7940
Definition read_lgr(std::string_view bytes, FileReport& report);

/// One entry a line, RFC 4290 and RFC 3743, from text that is already decoded.
Definition read_text_table(std::string_view text, FileReport& report);

/// The same in a web page.
Definition read_html_table(std::string_view text, FileReport& report);

struct TextLine {
  std::size_t number = 0;
  std::string text;
};
Definition read_text_lines(const std::vector<TextLine>& lines, FileReport& report);

}  // namespace idngate::table
