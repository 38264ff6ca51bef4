#include "core/table/read/read.hpp"

#include "core/base/encoding.hpp"
#include "core/base/text.hpp"

namespace idngate::table {

Definition read_table(std::string_view bytes, FileReport& report) {
  const bool is_xml = trim(decode_saved_text(std::string(bytes.substr(0, 4096)))).starts_with('<');
  Definition definition =
      is_xml ? read_lgr(bytes, report) : read_text_table(decode_saved_text(std::string(bytes)), report);
  if (!report.failed() && definition.entries.empty()) report.error(0, "the table lists no code points");
  definition.entries.shrink_to_fit();
  return definition;
}

}  // namespace idngate::table
