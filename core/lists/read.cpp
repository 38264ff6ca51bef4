#include "core/lists/read.hpp"

#include "core/base/encoding.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/idna/protocol.hpp"
#include "core/idna/punycode.hpp"
#include "core/input/formats/csv.hpp"
#include "core/input/grid.hpp"
#include "core/input/headers.hpp"
#include "core/lists/pattern_faults.hpp"

namespace idngate::lists {
namespace {

/// Calls `read` with each line that has more than a comment, and reports what it throws.
void each_line(std::string_view bytes, FileReport& report,
               const std::function<void(std::string_view, std::size_t)>& read) {
  const std::string text = decode_saved_text(std::string(bytes));
  std::size_t number = 0;
  for (const std::string_view whole : split_lines(text)) {
    ++number;
    const std::string_view line = trim(input::without_trailing_comment(whole));
    if (line.starts_with('#') || line.find_first_not_of(",; \t\x1A") == std::string_view::npos) continue;
    report.attempt([&] {
      if (!is_utf8(line))
        throw InputError(number, "this line is not UTF-8; save the file as UTF-8 or UTF-16");
      read(line, number);
    });
  }
}

void read_patterns(std::string_view bytes, IdnaVersion version, Content& content, FileReport& report) {
  Patterns::Builder patterns;
  each_line(bytes, report, [&](std::string_view line, std::size_t number) {
    const bool was_within_limit = patterns.size() <= most_compiled_size;
    if (const std::string fault = patterns.add(std::string(line)); !fault.empty())
      throw InputError(number, concat("this is no pattern that RE2 takes: ", quote(fault)));
    if (const auto warning = warning_of_impossible_text(line, version)) report.warning(number, *warning);
    if (was_within_limit && patterns.size() > most_compiled_size)
      report.warning(
          number, concat("from here on the patterns compile to more than ", most_compiled_size,
                         " instructions, and take much time and memory; write + for a count such as {1,40}"));
  });
  content.patterns = std::move(patterns).finish();
  content.layout = "a pattern in each line";
}

/// One DNL serves all TLDs, and a mark that only the other version takes can still have a variant here.
bool is_valid_anywhere(std::string_view ace_label) {
  const Label label = idna::from_ace(ace_label).value();
  return idna::to_valid_ace(IdnaVersion::idna2008, label) || idna::to_valid_ace(IdnaVersion::idna2003, label);
}

// 1,2012-08-16T00:00:00.0Z
// DNL,lookup-key,insertion-datetime
// example,2013041500/2/6/9/rJ1NrDO92vDsAzf7EQzgjX4R0000000001,2010-07-14T00:00:00.0Z
void read_dnl(std::string_view bytes, Content& content, FileReport& report) {
  std::size_t rows = 0;
  char separator = ',';
  input::Cells cells;
  each_line(bytes, report, [&](std::string_view line, std::size_t number) {
    if (++rows == 1 && !contains(line, ',')) separator = contains(line, ';') ? ';' : '\t';
    input::split_row(line, separator, cells);
    while (cells.back().empty() && cells.size() > 1) cells.pop_back();
    const std::optional<Moment> time = parse_moment(cells.back());
    if (rows == 1) {
      if (cells.size() != 2 || cells[0] != "1" || !time)
        throw InputError(number, "a DNL begins with its version and time, like 1,2012-08-16T00:00:00.0Z");
      content.created = *time;
    } else if (rows == 2) {
      if (input::header_key(cells[0]) != "dnl")
        throw InputError(number, "the second line of a DNL is DNL,lookup-key,insertion-datetime");
    } else if (cells.size() != 3 || !time || cells[1].empty() || printable(cells[1]) != cells[1] ||
               contains(cells[1], '\t')) {
      throw InputError(number,
                       "a row of a DNL has a label, a lookup key and a time like 2012-08-16T00:00:00.0Z");
    } else if (const std::string label = lower_case(cells[0]);
               !label.empty() && label.size() <= max_label_length && std::ranges::all_of(label, is_ldh) &&
               idna::from_ace(label)) {
      if (is_valid_anywhere(label)) return content.add({label, {}, cells[1], *time});
      report.warning(number, "this label is not valid under any version of IDNA, so it is left out");
    } else {
      throw InputError(number, "this is no label in ACE form");
    }
  });
  content.layout = "a DNL";
  if (rows < 2 && !report.failed())
    report.error(0, "a DNL has two lines before its labels, and this file lacks them");
}

}  // namespace

Content read_list(std::string_view bytes, const Reading& reading, FileReport& report) {
  Content content;
  if (reading.kind == Reading::Kind::patterns) {
    read_patterns(bytes, reading.idna, content, report);
  } else if (reading.kind == Reading::Kind::dnl) {
    read_dnl(bytes, content, report);
  } else {
    if (bytes.size() < input::Source::piece_size && trim(decode_saved_text(std::string(bytes))).empty())
      report.warning(0,
                     "the file is empty, as after a failed export; if that is meant, put a # comment in it");
    report.attempt([&] {
      (reading.columns.labels.empty() ? read_labels : read_stated_column)(bytes, reading, content, report);
    });
  }
  content.finish();
  return content;
}

}  // namespace idngate::lists
