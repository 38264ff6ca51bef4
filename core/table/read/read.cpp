#include "core/table/read/read.hpp"

#include "core/base/encoding.hpp"
#include "core/base/text.hpp"

namespace idngate::table {

namespace {

/// `start` begins with <. The first element decides, since old pages begin with any.
bool is_html(std::string_view start) {
  for (std::size_t at = 0; at != std::string_view::npos; at = start.find('<', at + 1)) {
    if (start.substr(at).starts_with("<!--")) {
      at = std::min(start.size(), start.find("-->", at));
    } else if (!start.substr(at).starts_with("<?")) {
      const std::string name =
          lower_case(start.substr(at + 1, start.find_first_of(" \t\r\n/>", at) - at - 1));
      if (name == "!doctype") return starts_ignoring_case(trim(start.substr(at + 1 + name.size())), "html");
      return contains(
          split_words(
              "html head body title meta link style script pre table p div center font h1 h2 h3 h4 b br ul"),
          name);
    }
  }
  return false;
}

}  // namespace

Definition read_table(std::string_view bytes, FileReport& report) {
  const std::string start(trim(decode_saved_text(std::string(bytes.substr(0, 4096)))));
  const bool is_markup = start.starts_with('<');
  Definition definition = is_markup && !is_html(start) ? read_lgr(bytes, report)
                          : is_markup ? read_html_table(decode_saved_text(std::string(bytes)), report)
                                      : read_text_table(decode_saved_text(std::string(bytes)), report);
  if (!report.failed() && definition.entries.empty()) report.error(0, "the table lists no code points");
  definition.entries.shrink_to_fit();
  return definition;
}

}  // namespace idngate::table
