#include "core/table/read/html_rows.hpp"

#include <array>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::table {
namespace {

constexpr std::size_t most_html_columns = 1000;

std::string text_of(const HtmlLines& cell) {
  std::vector<std::string_view> lines;
  for (const HtmlLine& each : cell) lines.push_back(trim(each.line.text));
  return join(lines, ",");
}

bool holds_variants(ColumnMeaning meaning) {
  return meaning == ColumnMeaning::preferred || meaning == ColumnMeaning::variants;
}

/// Whether each character of a glyph is among the code points.
bool is_spelled_out(std::string_view glyph, std::string_view code_points) {
  const std::string lower = lower_case(code_points);
  return std::ranges::all_of(from_utf8(glyph),
                             [&](char32_t c) { return lower.find(lower_case(hex(c))) != std::string::npos; });
}

}  // namespace

void HtmlTableReader::place_in_grid(std::vector<HtmlCell> cells) {
  for (Slot& slot : row_) {
    slot.lines.clear();
    if (slot.rows_left <= 1) slot = {};
    if (slot.rows_left > 1) --slot.rows_left;
  }
  std::size_t column = 0;
  for (HtmlCell& cell : cells) {
    while (column < row_.size() && row_[column].rows_left != 0) ++column;
    const std::size_t line = cell.lines.empty() ? 0 : cell.lines[0].line.number;
    if (column >= most_html_columns)
      throw InputError(line, concat("this row has more than ", most_html_columns, " columns"));
    const std::size_t end = std::min(column + cell.columns, most_html_columns);
    row_.resize(std::max(row_.size(), end));
    const std::string text = text_of(cell.lines);
    constexpr std::size_t longest_heading = 200;
    for (std::size_t i = column; i < end; ++i)
      row_[i] = {.heading = text.substr(0, longest_heading), .line = line, .rows_left = cell.rows};
    row_[column].text = text;
    row_[column].lines = std::move(cell.lines);
    column = end;
  }
}

void HtmlTableReader::read_header(bool has_spans) {
  std::vector<std::string> header;
  std::vector<ColumnMeaning> meanings;
  for (std::size_t i = 0; i < row_.size(); ++i) {
    header.push_back(concat(i < upper_header_.size() ? upper_header_[i] : "", ' ', row_[i].heading));
    meanings.push_back(meaning_of_header(header.back()));
  }
  upper_header_ = has_spans && upper_header_.empty() ? std::move(header) : std::vector<std::string>();
  if (std::ranges::any_of(meanings, [](ColumnMeaning each) { return each != ColumnMeaning::unknown; }))
    meanings_ = std::move(meanings);
}

std::vector<std::size_t> HtmlTableReader::find_entries() const {
  const bool row_has_prefix = std::ranges::any_of(row_, has_code_point_prefix, &Slot::text);
  std::vector<std::size_t> entries;
  for (std::size_t i = 0; i < row_.size(); ++i) {
    const ColumnMeaning meaning = meaning_of(i);
    const bool may_be_bare = !row_has_prefix || meaning == ColumnMeaning::entry;
    const bool is_code_point =
        has_code_point_prefix(row_[i].text) || (may_be_bare && is_bare_code_point(row_[i].text));
    if (is_code_point && (meaning == ColumnMeaning::entry || meaning == ColumnMeaning::unknown ||
                          meaning == ColumnMeaning::status))
      entries.push_back(i);
  }
  return entries;
}

bool HtmlTableReader::is_excluded(bool has_variants) const {
  bool follows_variants = false;
  for (std::size_t i = 0; i < row_.size(); ++i) {
    follows_variants |= has_variants && holds_variants(meaning_of(i));
    // There it is the variant that is blocked.
    if (follows_variants && equal_ignoring_case(row_[i].text, "blocked")) continue;
    if (excludes_row(row_[i].text, meaning_of(i))) return true;
  }
  return false;
}

/// As they follow an entry in a text table, or nothing.
std::string HtmlTableReader::variants_of_row(const std::vector<std::size_t>& entries,
                                             std::size_t line) const {
  std::array<std::vector<std::string>, 2> variants;  // Preferred, and others.
  std::vector<std::string> glyphs;
  for (std::size_t i = 0; i < row_.size(); ++i) {
    const std::string& text = row_[i].text;
    const bool is_unexplained = meaning_of(i) == ColumnMeaning::unknown && !entries.empty() &&
                                text != row_[entries[0]].text &&
                                (contains(entries, i) || lower_case(text).find("u+") != std::string::npos);
    if (is_unexplained)
      throw InputError(line,
                       "this row has code points in several cells; head their columns \"Code point\", "
                       "\"Variants\" or \"Note\"");
    if (!holds_variants(meaning_of(i))) continue;
    const VariantCell cell = read_variant_cell(text);
    std::ranges::copy(cell.variants,
                      std::back_inserter(variants.at(meaning_of(i) == ColumnMeaning::preferred ? 0 : 1)));
    // A column of the variants' names or notes has words, and no glyphs.
    if (!cell.variants.empty() || std::ranges::count(meanings_, meaning_of(i)) == 1 || !is_ascii(text))
      std::ranges::copy(cell.glyphs, std::back_inserter(glyphs));
  }
  const std::string found = concat(';', join(variants[0], ","), ';', join(variants[1], ","));
  for (const std::string& glyph : glyphs) {
    if (!is_spelled_out(glyph, concat(found, entries.empty() ? "" : row_[entries[0]].text)))
      throw InputError(line, concat("the variants ", quote(glyph), " must be written as code points"));
  }
  return found == ";;" ? "" : found;
}

/// For a heading, or a table that only lays the page out.
void HtmlTableReader::add_loose_lines(HtmlLines& out) const {
  for (std::size_t i = 0; i < row_.size(); ++i) {
    const bool is_note = meaning_of(i) == ColumnMeaning::note && contains(meanings_, ColumnMeaning::entry) &&
                         row_[i].lines.size() == 1;
    const bool may_give_entries =
        !holds_variants(meaning_of(i)) && meaning_of(i) != ColumnMeaning::excluded && !is_note;
    if (may_give_entries || !mentions_code_point(row_[i].text))
      out.insert(out.end(), row_[i].lines.begin(), row_[i].lines.end());
  }
}

void HtmlTableReader::add_row(std::vector<HtmlCell> cells, HtmlLines& out, FileReport& report) {
  const bool has_spans =
      std::ranges::any_of(cells, [](const HtmlCell& cell) { return cell.rows > 1 || cell.columns > 1; });
  place_in_grid(std::move(cells));
  const auto filled = std::ranges::count_if(row_, [](const Slot& slot) { return !slot.text.empty(); });
  const auto first = std::ranges::find_if(row_, mentions_code_point, &Slot::text);
  if (first == row_.end()) {
    const bool is_header = filled > 1 || (filled == 1 && row_.size() > 1 && !has_spans && meanings_.empty());
    return is_header ? read_header(has_spans) : add_loose_lines(out);
  }
  upper_header_.clear();

  const std::vector<std::size_t> entries = find_entries();
  const bool is_layout = !entries.empty() && (row_[entries[0]].lines.size() > 1 || row_.size() == 1);
  const std::size_t line = entries.empty() ? first->line : row_[entries[0]].line;
  const std::string variants = variants_of_row(is_layout ? std::vector<std::size_t>() : entries, line);
  const bool is_in_excluded_column =
      meaning_of(static_cast<std::size_t>(first - row_.begin())) == ColumnMeaning::excluded;
  if (is_excluded(!variants.empty()) || (entries.empty() && is_in_excluded_column)) {
    last_entry_.clear();
    return report.warning(line, concat(quote(first->text), " is marked as not allowed, and so is left out"));
  }
  if (variants.empty() && (entries.empty() || is_layout)) return add_loose_lines(out);

  // A row without an entry of its own goes on with the one above.
  const bool goes_on = entries.empty() && !last_entry_.empty() &&
                       holds_variants(meaning_of(static_cast<std::size_t>(first - row_.begin())));
  if (goes_on) return out.push_back({{line, last_entry_ + variants}, true});
  const auto is_another = [&](std::size_t entry) { return row_[entry].text != row_[entries[0]].text; };
  if (!variants.empty() && (entries.empty() || is_layout || std::ranges::any_of(entries, is_another)))
    throw InputError(line, "this row has variants, and not one entry that they belong to");
  for (const std::size_t entry : entries)
    out.push_back({{line, (last_entry_ = row_[entry].text) + variants}, true});
}

}  // namespace idngate::table
