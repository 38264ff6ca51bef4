#include "core/policy/reserved_list.hpp"

#include "core/base/encoding.hpp"
#include "core/base/unicode.hpp"
#include "core/idna/mapping.hpp"
#include "core/idna/punycode.hpp"

namespace idngate {
namespace {

/// Without the comment, and without the quotes and empty cells that a spreadsheet adds.
std::string_view bare_entry(std::string_view line) {
  constexpr std::string_view wrapping = " \t\"',;\x1A";
  line = line.substr(0, line.find('#'));
  line = line.substr(0, line.find_last_not_of(wrapping) + 1);
  return line.substr(std::min(line.size(), line.find_first_not_of(wrapping)));
}

/// A full name in one of the file's zones stands for its label.
std::optional<std::string> label_in(std::u32string_view entry, const Settings& zone) {
  const std::string name = idna::to_valid_ace_name(zone.idna(), entry).value_or("");
  const std::size_t dot = name.find('.');
  if (name.empty() || (dot != std::string::npos && !contains(zone.zones, name.substr(dot + 1))))
    return std::nullopt;
  return name.substr(0, dot);
}

}  // namespace

void read_reserved_list(std::string_view bytes, const Settings& zone, collision::LabelIndex& labels,
                        FileReport& report) {
  const std::string text = decode_saved_text(std::string(bytes));
  if (trim(text).empty())
    report.warning(0, "the file is empty, as after a failed export; if that is meant, put a # comment in it");
  std::size_t number = 0;
  for (const std::string_view line : split_lines(text)) {
    ++number;
    const std::string_view entry = bare_entry(line);
    const std::u32string tidy = idna::tidy_typed_name(entry);
    if (tidy.empty()) continue;
    // Skipping either of these would leave a name on sale that someone meant to reserve.
    if (!is_utf8(entry) || contains(entry, '\0')) {
      report.error(number, "this line is not UTF-8; save the file as UTF-8 or UTF-16");
    } else if (entry.find_first_of(",;\t") != std::string_view::npos) {
      report.error(number, "this line has several columns; write one label a line, and notes after #");
    } else if (const auto label = label_in(tidy, zone)) {
      labels.add(*label);
    } else {
      report.warning(number,
                     concat("this is not a valid label in ", zone.zones.front(), ", so it reserves nothing"));
    }
  }
}

}  // namespace idngate
