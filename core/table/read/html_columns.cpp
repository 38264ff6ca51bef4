#include "core/table/read/html_columns.hpp"

#include <unicode/uchar.h>

#include <array>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/table/read/headings.hpp"

namespace idngate::table {
namespace {

std::string with_spaces_for(std::string text, std::string_view signs) {
  std::ranges::replace_if(
      text, [signs](char c) { return contains(signs, c); }, ' ');
  return text;
}

bool says_any(std::string_view text, std::string_view wanted) {
  const std::string plain = with_spaces_for(lower_case(text), "()[]/,.:;?_-");
  const std::vector<std::string_view> known = split_words(wanted);
  return std::ranges::any_of(split_words(plain), [&](std::string_view word) {
    return contains(known, word) || (word.ends_with('s') && contains(known, word.substr(0, word.size() - 1)));
  });
}

/// A word of one letter, or of letters beyond ASCII. A dash stands for no variant.
bool is_glyph(std::string_view word) {
  const std::u32string text = from_utf8(word);
  const auto is_letter = [](char32_t c) {
    return (U_GET_GC_MASK(static_cast<UChar32>(c)) & (U_GC_L_MASK | U_GC_M_MASK)) != 0;
  };
  return std::ranges::all_of(text, is_letter) && (!is_ascii(word) || (word.size() == 1 && word[0] >= 'a'));
}

bool is_combining(std::string_view code_point) {
  const auto value = parse_number<UChar32>(code_point.substr(has_code_point_prefix(code_point) ? 2 : 0), 16);
  return value && (U_GET_GC_MASK(*value) & U_GC_M_MASK) != 0;
}

}  // namespace

ColumnMeaning meaning_of_header(std::string_view header) {
  using enum ColumnMeaning;
  // The first that fits wins, so "Variant code point" is no entry.
  constexpr auto by_words = std::to_array<std::pair<ColumnMeaning, std::string_view>>({
      {preferred, "preferred"},
      {variants, "variant"},
      {excluded, "disallowed excluded prohibited forbidden removed withdrawn deprecated blocked invalid"},
      {note,
       "name comment note remark description descr reference ref dec decimal decomposition no # upper "
       "uppercase "
       "capital glyph"},
      {entry, "code codepoint unicode hex hexadecimal ucs ucs2 ucs4"},
      {status, "status allowed permitted valid included disposition registrable idna idna2008"},
  });
  if (announces_exclusions(header) && !says_any(header, "variant")) return excluded;
  const auto* const found =
      std::ranges::find_if(by_words, [&](const auto& each) { return says_any(header, each.second); });
  return found != by_words.end() ? found->first : unknown;
}

bool excludes_row(std::string_view cell, ColumnMeaning meaning) {
  if (meaning == ColumnMeaning::excluded)
    return says_any(cell, "yes y x true ✓ ✔") || announces_exclusions(cell);
  if (meaning == ColumnMeaning::status) {
    return announces_exclusions(cell) ||
           says_any(
               cell,
               "no n not false ✗ ✘ ❌ invalid blocked reserved rejected obsolete retired unassigned inactive "
               "unavailable proposed pending");
  }
  // A longer note, such as "not allowed at the start", is about a context.
  return (meaning == ColumnMeaning::unknown || meaning == ColumnMeaning::note) &&
         split_words(cell).size() <= 2 && announces_exclusions(cell);
}

bool has_code_point_prefix(std::string_view text) {
  return starts_ignoring_case(text, "U+") || starts_ignoring_case(text, "0x");
}

bool is_bare_code_point(std::string_view text) {
  const std::string_view first = text.substr(0, text.find_first_of(" .-"));
  return first.size() >= 4 && first.size() <= 6 && std::ranges::all_of(first, is_hex_digit) &&
         std::ranges::all_of(text,
                             [](char c) { return is_hex_digit(c) || c == ' ' || c == '.' || c == '-'; });
}

VariantCell read_variant_cell(std::string_view text) {
  // Pages part variants in many ways, so all of those become commas. Code points with only spaces, + or -
  // between them are one sequence: "U+0073 U+0073 (ss); U+03B2" has two variants and one glyph.
  std::string items(text);
  std::ranges::replace_if(
      items, [](char c) { return contains(std::string_view(";:|/()[]<>"), c); }, ',');
  for (std::size_t at = 1; (at = items.find("U+", at)) != std::string::npos; at += 3)
    items.insert(at, items[at - 1] == '-' ? "" : " ");
  VariantCell cell;
  for (const std::string_view item : split(items, ',')) {
    bool is_in_sequence = false;
    for (const std::string_view word : split_words(item)) {
      const bool is_code_point = has_code_point_prefix(word) || is_bare_code_point(word);
      if (is_code_point && (is_in_sequence || (!cell.variants.empty() && is_combining(word)))) {
        append(cell.variants.back(), ' ', word);
      } else if (is_code_point) {
        cell.variants.emplace_back(word);
      } else if (is_glyph(word)) {
        cell.glyphs.emplace_back(word);
      }
      is_in_sequence = is_code_point || (is_in_sequence && (word == "+" || word == "-"));
    }
  }
  return cell;
}

}  // namespace idngate::table
