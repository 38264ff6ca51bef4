#include "core/lists/rows.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/idna/mapping.hpp"
#include "core/idna/protocol.hpp"
#include "core/idna/punycode.hpp"
#include "core/input/header_row.hpp"
#include "core/lists/label_headers.hpp"

namespace idngate::lists {
namespace {

/// Without the comment, further columns, and the quotes that a spreadsheet adds.
std::string_view bare_entry(std::string_view cell) {
  constexpr std::string_view wrapping = " \t\"'\x1A";
  cell = cell.substr(0, cell.find_first_of("#,;\t"));
  cell = cell.substr(0, cell.find_last_not_of(wrapping) + 1);
  return cell.substr(std::min(cell.size(), cell.find_first_not_of(wrapping)));
}

std::string_view cell_at(const input::Row& row, std::optional<std::size_t> place) {
  if (!place || *place >= row.cells.size()) return {};
  if (!is_utf8(row.cells[*place]))
    throw InputError(row.line, "this line is not UTF-8; save the file as UTF-8 or UTF-16");
  input::require_readable(row, *place);
  return row.cells[*place];
}

Moment time_at(const input::Row& row, std::optional<std::size_t> place, Moment no_limit) {
  const std::string_view cell = cell_at(row, place);
  const std::optional<Moment> time = cell.empty() || input::is_null(cell) ? no_limit : parse_moment(cell);
  if (!time)
    throw InputError(row.line,
                     concat(quote(cell), " is no time; write it like 2030-01-31 or 2030-01-31T16:00:00Z"));
  return *time;
}

}  // namespace

void RowReader::read(std::string_view bytes, input::Grid& grid) {
  input::read_grid(input::source_of(bytes),
                   {.zone = std::string(any_origin),
                    .has_trailing_comments = reading_.kind != Reading::Kind::reserved,
                    .has_bare_words = true,
                    .is_further_header = is_label_header,
                    .tell = [this](const std::string& note) { report_.warning(0, note); }},
                   grid);
  for (const std::string& value : columns_.where ? columns_.where->values : std::span<const std::string>()) {
    if (!values_seen_.contains(value))
      report_.warning(0, concat("no row has the value ", quote(value), ", which \"where\" names"));
  }
}

std::string RowReader::find_columns(const input::Cells& header) {
  std::string missing;
  const auto find = [&](const std::string& column, std::string_view key) {
    const std::optional<std::size_t> place =
        column.empty() ? std::nullopt : input::find_chosen(column, header);
    if (!place && !column.empty() && missing.empty())
      missing = concat(quote(column), ", which ", quote(key), " names");
    return place;
  };
  where_ = find(columns_.where ? columns_.where->column : "", "where");
  value_ = find(columns_.value, "value");
  effective_ = find(columns_.effective, "effective");
  until_ = find(columns_.until, "until");
  return missing;
}

bool RowReader::needs_header() const {
  return std::ranges::any_of(
      std::array{columns_.where ? columns_.where->column : "", columns_.value, columns_.effective,
                 columns_.until},
      [](const std::string& column) { return !column.empty() && !parse_number<std::size_t>(column); });
}

std::optional<bool> RowReader::is_wanted(const input::Row& row) {
  if (!columns_.where) return true;
  if (!where_ || *where_ >= row.cells.size()) return std::nullopt;
  const std::string_view whole = row.cells[*where_];
  bool is_wanted = false;
  for (const std::string& value : columns_.where->values) {
    if (!equal_ignoring_case(value, whole) &&
        !equal_ignoring_case(value, trim(whole.substr(0, whole.find('#')))))
      continue;
    values_seen_.insert(value);
    is_wanted = true;
  }
  return is_wanted;
}

bool RowReader::takes(const input::Row& row, bool may_lack_cells) {
  const std::optional<bool> wanted = is_wanted(row);
  if (!wanted && !may_lack_cells)
    report_.warning(row.line, "this row has no cell in the column that \"where\" names, so it is left out");
  return wanted == true;
}

std::string RowReader::word_in(std::string_view text) const {
  constexpr std::size_t longest_typed_word = 1024;
  if (text.size() > longest_typed_word) return {};
  std::u32string word = idna::map_label(reading_.idna, idna::tidy_typed_name(text));
  if (word.starts_with(U"xn--"))
    word = idna::from_ace(to_utf8(word).substr(0, max_label_length)).value_or(Label()).view();
  const auto fits_a_label = [this](char32_t c) {
    return c < 0x80 ? is_ldh(c) : !idna::is_never_valid(reading_.idna, c);
  };
  const std::optional<AceLabel> ace =
      std::ranges::all_of(word, fits_a_label) ? idna::to_ace(word) : std::nullopt;
  return ace && idna::from_ace(*ace) ? std::string(ace->view()) : "";
}

std::string RowReader::name_in(std::string_view cell) const {
  if (reading_.kind == Reading::Kind::words) return word_in(bare_entry(cell));
  std::string name =
      idna::to_valid_ace_name(reading_.idna, idna::tidy_typed_name(bare_entry(cell))).value_or("");
  const std::size_t dot = name.find('.');
  if (dot == std::string::npos) return name;
  const std::string zone = name.substr(dot + 1);
  if (zone == any_origin) return name.substr(0, dot);
  if (!(content_.zones_asked[zone] = reading_.has_zone(zone))) return {};
  return reading_.kind == Reading::Kind::reserved ? name.substr(0, dot) : name;
}

Entry RowReader::further_cells_of(const input::Row& row) {
  value_text_ = value_ ? printable(join(split_words(cell_at(row, value_)), " ")) : "";
  const Period period{time_at(row, effective_, Moment::earliest), time_at(row, until_, Moment::latest)};
  if (period.until <= period.effective)
    report_.warning(row.line, "this row ends before it begins, so it is never in force");
  return {.value = value_text_, .period = period};
}

bool RowReader::add(const input::Row& row, std::size_t place) {
  const std::string_view text = bare_entry(row.cells[place]);
  bool has_text = true;
  // Skipping a damaged label would leave a name on sale that someone meant to reserve.
  report_.attempt([&] {
    if (!row.faults.empty() || !is_ascii(text)) {
      input::Row bare = row;
      bare.cells[place] = text;
      cell_at(bare, place);
    }
    const std::string name = name_in(text);
    has_text = !name.empty() || !idna::tidy_typed_name(text).empty();
    if (name.empty() && has_text)
      report_.warning(row.line,
                      concat(quote(text),
                             reading_.kind == Reading::Kind::words ? " can be no part of a label"
                             : contains(text, '.') ? " is no valid name in a zone that has this list"
                                                   : " is not a valid label",
                             ", so it reserves nothing"));
    if (name.empty()) return;
    Entry entry = further_cells_of(row);
    const std::size_t dot = std::min(name.find('.'), name.size());
    entry.label = std::string_view(name).substr(0, dot);
    entry.zone = std::string_view(name).substr(std::min(dot + 1, name.size()));
    content_.add(entry);
  });
  return has_text;
}

std::string describe_columns(std::span<const std::size_t> places, const input::Cells& header,
                             std::size_t header_line) {
  std::vector<std::string> columns;
  for (const std::size_t place : places)
    columns.push_back(
        concat("column ", place + 1, place < header.size() ? concat(" (", quote(header[place]), ')') : ""));
  return concat(join(columns, " and "), header.empty()     ? ", no header"
                                        : header_line == 0 ? ", named fields"
                                                           : concat(", header in line ", header_line));
}

}  // namespace idngate::lists
