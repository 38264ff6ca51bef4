#include "core/table/read/html_rows.hpp"

#include <array>

#include "core/base/text.hpp"

namespace idngate::table {
namespace {

bool has_prefix(std::string_view text) {
  return starts_ignoring_case(text, "U+") || starts_ignoring_case(text, "0x");
}

bool is_bare_code_point(std::string_view text) {
  const std::string_view first = text.substr(0, text.find_first_of(" .-"));
  return first.size() >= 4 && first.size() <= 6 && std::ranges::all_of(first, is_hex_digit) &&
         std::ranges::all_of(text,
                             [](char c) { return is_hex_digit(c) || c == ' ' || c == '.' || c == '-'; });
}

std::string text_of(const HtmlLines& cell) {
  std::vector<std::string_view> lines;
  for (const HtmlLine& each : cell) lines.push_back(trim(each.line.text));
  return join(lines, ",");
}

/// The code points of a cell of variants, without the glyphs and dashes that pages put among them.
std::string variants_in(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c == ';' || c == ':' || c == '|'; }, ',');
  std::vector<std::string> variants;
  for (const std::string_view item : split(text, ',')) {
    std::vector<std::string_view> words = split_words(item);
    std::erase_if(words,
                  [](std::string_view word) { return !has_prefix(word) && !is_bare_code_point(word); });
    if (!words.empty()) variants.push_back(join(words, " "));
  }
  return join(variants, ",");
}

}  // namespace

void HtmlTableReader::read_header(const std::vector<std::string>& texts) {
  std::vector<Meaning> meanings;
  for (const std::string& text : texts) {
    const auto says = [lower = lower_case(text)](std::string_view words) {
      return std::ranges::any_of(
          split_words(words), [&](std::string_view word) { return lower.find(word) != std::string::npos; });
    };
    meanings.push_back(says("preferred") ? Meaning::preferred
                       : says("variant") ? Meaning::variants
                       : says("name comment note remark descri refer dec no. # upper capital glyph")
                           ? Meaning::note
                       : says("code hex ucs") ? Meaning::entry
                                              : Meaning::unknown);
  }
  if (std::ranges::any_of(meanings, [](Meaning each) { return each != Meaning::unknown; }))
    meanings_ = std::move(meanings);
}

/// As they follow an entry in a text table, or nothing.
std::string HtmlTableReader::variants_of_row(const std::vector<std::string>& texts,
                                             const std::vector<std::size_t>& entries,
                                             std::size_t line) const {
  std::array<std::vector<std::string>, 2> variants;  // Preferred, and others.
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const Meaning meaning = meaning_of(i);
    const bool is_unexplained =
        meaning == Meaning::unknown && texts[i] != texts[entries[0]] &&
        (contains(entries, i) || lower_case(texts[i]).find("u+") != std::string::npos);
    if (is_unexplained)
      throw InputError(line,
                       "this row has code points in several cells; head their columns \"Code point\", "
                       "\"Variants\" or \"Note\"");
    if (meaning != Meaning::preferred && meaning != Meaning::variants) continue;
    const std::string found = variants_in(texts[i]);
    if (found.empty() && !is_ascii(texts[i]) && texts[i] != "–" && texts[i] != "—" &&
        std::ranges::count(meanings_, meaning) == 1)
      throw InputError(line, concat("the variants ", quote(texts[i]), " must be written as code points"));
    if (!found.empty()) variants.at(meaning == Meaning::preferred ? 0 : 1).push_back(found);
  }
  if (variants[0].empty() && variants[1].empty()) return {};
  return concat(';', join(variants[0], ","), ';', join(variants[1], ","));
}

void HtmlTableReader::add_row(const std::vector<HtmlLines>& cells, HtmlLines& out) {
  std::vector<std::string> texts;
  std::ranges::transform(cells, std::back_inserter(texts), text_of);
  const bool row_has_prefix = std::ranges::any_of(texts, has_prefix);
  std::vector<std::size_t> entries;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const Meaning meaning = meaning_of(i);
    const bool is_code_point = has_prefix(texts[i]) || (!row_has_prefix && is_bare_code_point(texts[i]));
    if (is_code_point && (meaning == Meaning::entry || meaning == Meaning::unknown)) entries.push_back(i);
  }
  // A row without an entry is a header, a heading, or part of the page's layout.
  if (entries.empty() || cells.size() == 1 || cells[entries[0]].size() > 1) {
    if (cells.size() > 1 && std::ranges::none_of(texts, mentions_code_point)) return read_header(texts);
    for (const HtmlLines& cell : cells) out.insert(out.end(), cell.begin(), cell.end());
    return;
  }

  const std::size_t line = cells[entries[0]][0].line.number;
  const std::string variants = variants_of_row(texts, entries, line);
  for (const std::size_t entry : entries) {
    if (!variants.empty() && texts[entry] != texts[entries[0]])
      throw InputError(line, "this row has several entries, and variants of an unknown one");
    out.push_back({{line, texts[entry] + variants}, true});
  }
}

}  // namespace idngate::table
