// Clients print a table in one of two ways:
//
//    name       | note         NAME        NOTE
//   ------------+-------       ----------- -----
//    müller.tel | a | b        müller.tel  a b
//
// On the left a separator parts the cells, and none escapes one within a cell. On the right only the rule
// tells where the columns are. Either way the places under the rule settle it. But clients pad by display
// width, by code points or by bytes, so a line is measured in all three ways, and the best fit must be the
// only one.

#include "core/input/formats/rule_line.hpp"

#include <unicode/uchar.h>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::input {
namespace {

constexpr std::u32string_view box_verticals = U"│┃║┆┊";
constexpr std::u32string_view horizontals = U"-=:─━═┄┈";

bool is_box_drawing(char32_t c) { return c >= 0x2500 && c <= 0x257F; }

std::size_t in_code_points(char32_t /*c*/) { return 1; }
std::size_t in_bytes(char32_t c) { return to_utf8({&c, 1}).size(); }

std::size_t in_display_width(char32_t c) {
  const auto code = static_cast<UChar32>(c);
  if ((U_GET_GC_MASK(code) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) != 0) return 0;
  const int width = u_getIntPropertyValue(code, UCHAR_EAST_ASIAN_WIDTH);
  return width == U_EA_WIDE || width == U_EA_FULLWIDTH ? 2 : 1;
}

constexpr std::array measures = {in_code_points, in_display_width, in_bytes};

std::vector<std::size_t> places_in(std::u32string_view line, std::size_t (*measure)(char32_t)) {
  constexpr std::size_t tab_width = 8;
  std::vector<std::size_t> places{0};
  for (const char32_t c : line) {
    const std::size_t width = c < 0x80 || is_box_drawing(c) ? 1 : measure(c);
    places.push_back(places.back() + (c == U'\t' ? tab_width - places.back() % tab_width : width));
  }
  return places;
}

std::string cell_of(std::u32string_view text) { return std::string(trim(to_utf8(text))); }
bool is_padding(char32_t c) { return c == U' ' || c == U'\t'; }

}  // namespace

bool is_rule_line(std::string_view line) {
  line = trim(line);
  if (line.empty() || !contains(std::string_view("-=+|:\xE2"), line[0])) return false;
  const std::u32string text = from_utf8(line);
  const auto is_stroke = [](char32_t c) { return c != U':' && contains(horizontals, c); };
  const auto is_allowed = [](char32_t c) {
    return is_box_drawing(c) || contains(std::u32string_view(U"-=+|:,; \t"), c);
  };
  return std::ranges::all_of(text, is_allowed) &&
         std::ranges::adjacent_find(text, [&](char32_t a, char32_t b) { return a == b && is_stroke(a); }) !=
             text.end();
}

RuleLine::RuleLine(std::string_view rule, std::string_view text) {
  std::u32string drawing = from_utf8(rule);
  const std::u32string beside = from_utf8(trim(text));
  width_ = drawing.size();
  for (const std::u32string_view candidates : {box_verticals, std::u32string_view(U"|")}) {
    const std::size_t at = beside.find_first_of(candidates);
    if (separator_ == 0 && at != std::u32string::npos) separator_ = beside[at];
  }
  const std::size_t in_rule = drawing.find_first_of(U",;\t");
  if (separator_ == 0 && in_rule != std::u32string::npos) separator_ = drawing[in_rule];
  is_framed_ = has_separators() && beside.starts_with(separator_);
  is_of_psql_ = !is_framed_ && text.starts_with(' ') && rule.find("-+-") != std::string_view::npos;

  const auto parts_columns = [this](char32_t c) {
    return !contains(horizontals, c) && (c != U' ' || !has_separators());
  };
  // A rule may be one stroke, and leave the columns to the header.
  if (has_separators() && std::ranges::none_of(drawing, parts_columns)) {
    drawing = from_utf8(text);
    for (char32_t& c : drawing) c = c == separator_ ? U'+' : U'-';
  }
  for (std::size_t begin = 0, end = 0; begin < drawing.size(); begin = end + 1) {
    for (end = begin; end < drawing.size() && !parts_columns(drawing[end]);) ++end;
    if (drawing.find_first_not_of(U' ', begin) < end) columns_.push_back({begin, end});
  }
}

bool RuleLine::may_be_row(std::string_view line) const {
  return !has_separators() || line.find(to_utf8({&separator_, 1})) != std::string_view::npos;
}

bool RuleLine::is_filled_by(std::string_view line) const {
  const std::u32string text = from_utf8(line);
  return std::ranges::any_of(measures,
                             [&](auto measure) { return places_in(text, measure).back() == width_; });
}

std::optional<Cells> RuleLine::split(std::string_view line) const {
  // A header of separators alone gives no column.
  if (columns_.empty()) return std::nullopt;
  const std::u32string text = from_utf8(line);
  if (has_separators()) {
    if (std::optional<Cells> cells = split_at_separators(text)) return cells;
  }
  // Clients pad by bytes, by code points or by display width. Each measure is tried, and the one that fits
  // the columns best wins. If two fit equally well and give different cells, the line is not read.
  std::optional<Reading> best;
  bool is_tied = false;
  for (const auto measure : measures) {
    std::optional<Reading> reading = read_by_places(text, places_in(text, measure));
    if (reading && (!best || reading->fit > best->fit)) {
      best = std::move(reading);
      is_tied = false;
    } else if (reading && reading->fit == best->fit) {
      is_tied |= reading->cells != best->cells;
    }
    if (is_ascii(line)) break;
  }
  return best && !is_tied ? std::optional(std::move(best->cells)) : std::nullopt;
}

/// Only if no cell has a separator.
std::optional<Cells> RuleLine::split_at_separators(std::u32string_view line) const {
  Cells cells;
  for (std::size_t begin = 0, end = 0; begin <= line.size(); begin = end + 1) {
    end = std::min(line.find(separator_, begin), line.size());
    cells.push_back(cell_of(line.substr(begin, end - begin)));
  }
  if (is_framed_) {
    if (cells.size() < 2 || !cells.front().empty() || !cells.back().empty()) return std::nullopt;
    cells.pop_back();
    cells.erase(cells.begin());
  }
  return cells.size() == columns_.size() ? std::optional(std::move(cells)) : std::nullopt;
}

std::optional<RuleLine::Reading> RuleLine::read_by_places(std::u32string_view line,
                                                          const Places& places) const {
  // A mark of no width stays with the letter before it.
  const auto index_at = [&](std::size_t place) {
    auto at = static_cast<std::size_t>(std::ranges::lower_bound(places, place) - places.begin());
    while (at + 1 < places.size() && places[at + 1] == places[at]) ++at;
    return std::min(at, line.size());
  };
  Reading reading;
  bool is_aligned = true;
  std::size_t done = 0;
  for (const Span& column : columns_) {
    const bool is_open_ended = &column == &columns_.back() && !is_framed_;
    const std::size_t begin = std::max(done, index_at(column.begin));
    const std::size_t end = is_open_ended ? line.size() : std::max(begin, index_at(column.end));
    const std::u32string_view gap = line.substr(done, begin - done);
    const std::u32string_view cell = line.substr(begin, end - begin);
    if (has_separators() ? !is_open_ended && !line.substr(end).starts_with(separator_)
                         : !std::ranges::all_of(gap, is_padding))
      return std::nullopt;
    // In a wrong measure, a wide character can cover the gap between two columns.
    if (!has_separators() && gap.empty() && begin != 0 && begin < line.size()) return std::nullopt;
    reading.cells.push_back(cell_of(cell));
    is_aligned &= reading.cells.back().empty() || !is_padding(cell.front()) ||
                  (!is_padding(cell.back()) && places[end] == column.end);
    done = end;
  }
  const auto is_one_word = [](const std::string& cell) { return !contains(cell, ' '); };
  reading.fit = {is_aligned, places.back() == width_, places.back() >= columns_.back().begin,
                 std::ranges::all_of(reading.cells, is_one_word)};
  return reading;
}

}  // namespace idngate::input
