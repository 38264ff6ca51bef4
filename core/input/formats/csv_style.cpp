#include "core/input/formats/csv_style.hpp"

#include "core/base/text.hpp"
#include "core/input/formats/csv.hpp"
#include "core/input/formats/formats.hpp"
#include "core/input/headers.hpp"

namespace idngate::input {
namespace {

constexpr char no_separator = '\n';

/// The one that the most lines have. Of several, the one that leaves the most names in cells of their own.
char likeliest_separator(const std::vector<std::string_view>& lines) {
  Cells cells;
  return std::ranges::max(std::string_view("\t;,|"), {}, [&](char separator) {
    std::size_t bare_names = 0;
    std::size_t rows = 0;
    std::size_t all_cells = 0;
    for (const std::string_view line : lines) {
      split_row(line, separator, cells);
      if (cells.size() == 1 || line.starts_with("# ")) continue;
      const auto is_bare = [](const std::string& cell) {
        return cell.find_first_of("\t;,|") == std::string::npos && looks_like_name(cell);
      };
      bare_names += std::ranges::any_of(cells, is_bare) ? 1 : 0;
      ++rows;
      all_cells += cells.size();
    }
    // With no separator in sight, a comma is the likeliest to turn up later.
    return std::tuple(rows, bare_names, all_cells, separator == ',');
  });
}

/// One word above rows of several cells is a title. Above a plain list, it says that nothing separates.
bool is_list_with_header(const std::vector<std::string_view>& lines, char separator) {
  bool has_header = false;
  int lead_of_wide_rows = 0;
  Cells cells;
  for (const std::string_view line : lines) {
    split_row(line, separator, cells);
    if (is_blank(cells) || (cells[0].starts_with('#') && (has_header || cells.size() == 1))) continue;
    if (has_header) lead_of_wide_rows += cells.size() > 1 ? 1 : -1;
    if (!has_header && (cells.size() > 1 || contains(cells[0], '.')) && !line.starts_with("# ")) return false;
    has_header = has_header || header_rank(cells[0], Column::name) != 0;
  }
  return has_header && lead_of_wide_rows <= 0;
}

/// One that is no escape of MariaDB or of PostgreSQL's COPY.
bool has_plain_backslash(std::string_view line) {
  for (std::size_t at = 0; (at = line.find('\\', at)) != std::string_view::npos; at += 2) {
    if (at + 1 == line.size() || !contains(std::string_view("\\tnr0N"), line[at + 1])) return true;
  }
  return false;
}

}  // namespace

CsvStyle::CsvStyle(const std::vector<std::string_view>& first_lines, bool has_bare_words)
    : has_hint_(!first_lines.empty() && first_lines[0].size() == 5 &&
                starts_ignoring_case(first_lines[0], "sep=")),
      separator_(has_hint_ ? first_lines[0][4] : likeliest_separator(first_lines)) {
  if (!has_hint_ && !has_bare_words && is_list_with_header(first_lines, separator_))
    separator_ = no_separator;
  const auto first_row = std::find_if(first_lines.begin() + (has_hint_ ? 1 : 0), first_lines.end(),
                                      [this](std::string_view line) { return contains(line, separator_); });
  is_list_ = first_row == first_lines.end();
  if (has_hint_ || (separator_ != '\t' && separator_ != '|')) quoting_ = Quoting::usual;
  if (is_list_) return;

  // sqlite3's mode "quote"
  Cells cells;
  const Splitting splitting = split_row(*first_row, separator_, cells, '\'');
  if (splitting.quoted_cells > 1 && !splitting.is_open && !splitting.has_stray_quote &&
      first_row->starts_with('\''))
    quoting_ = Quoting::apostrophes;

  width_ = split(*first_row, separator_).size();
  learn_from_all({first_row, first_lines.end()});
}

/// A writer that quotes never leaves a stray quote. One that does not can write what looks quoted.
void CsvStyle::learn_from_all(std::span<const std::string_view> lines) {
  Cells cells;
  if (quoting_ == Quoting::unknown && quoting_shown_by(lines[0]) == Quoting::usual) quoting_ = Quoting::usual;
  Quoting shown = Quoting::unknown;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    has_plain_backslashes_ |= has_plain_backslash(*line);
    if (shown == Quoting::none || quoting_ != Quoting::unknown) continue;
    if (const Quoting own = quoting_shown_by(*line); own != Quoting::unknown) shown = own;
    // The rest of a quoted cell is no whole row.
    const bool goes_on = line + 1 != lines.end() && !count_in_brackets(line[1]) && !line[1].empty() &&
                         split(line[1], separator_).size() < width_;
    if ((shown == Quoting::usual || goes_on) && split_row(*line, separator_, cells).is_open)
      quoting_ = Quoting::usual;
  }
  if (quoting_ == Quoting::unknown) quoting_ = shown;
}

CsvStyle::Quoting CsvStyle::quoting_shown_by(std::string_view line) const {
  if (!contains(line, '"') || line.starts_with("# ")) return Quoting::unknown;
  Cells cells;
  const Splitting splitting = split_row(line, separator_, cells);
  const std::vector<std::string_view> raw = split(line, separator_);
  if (splitting.has_stray_quote) return Quoting::none;
  if (splitting.is_open || raw.size() != cells.size())
    return raw.size() == width_ ? Quoting::none : Quoting::usual;
  for (std::size_t i = 0; i < raw.size(); ++i) {
    // Quotes that were needed, or that a writer put around all text.
    const bool is_telling = cells[i].find_first_of(separator_ == '\t' ? "\"," : "\"") != std::string::npos ||
                            looks_like_name(cells[i]) || header_rank(cells[i], Column::name) != 0;
    if (trim(raw[i]).starts_with('"') && is_telling) return Quoting::usual;
  }
  return splitting.quoted_cells == cells.size() ? Quoting::usual : Quoting::unknown;
}

void CsvStyle::learn_from(std::string_view line) {
  if (quoting_ == Quoting::unknown) quoting_ = quoting_shown_by(line);
  if (separator_ == '\t') has_plain_backslashes_ |= has_plain_backslash(line);
}

char CsvStyle::quote() const {
  if (quoting_ == Quoting::apostrophes) return '\'';
  return quoting_ == Quoting::usual ? '"' : no_quote;
}

void CsvStyle::unescape(Cells& cells) const {
  if (separator_ != '\t' || has_plain_backslashes_ || quoting_ == Quoting::usual) return;
  for (std::string& cell : cells) {
    for (std::size_t at = 0; (at = cell.find("\\\\", at)) != std::string::npos; ++at) cell.erase(at, 1);
  }
}

std::string CsvStyle::describe() const {
  if (is_list_) return {};
  return separator_ == '\t' ? "TSV" : concat("CSV with ", idngate::quote({&separator_, 1}));
}

}  // namespace idngate::input
