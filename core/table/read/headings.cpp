#include "core/table/read/headings.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::table {

bool mentions_code_point(std::string_view line) {
  std::string text = lower_case(line);
  if (text.find("u+") != std::string::npos || text.find("&#") != std::string::npos) return true;
  std::ranges::replace_if(
      text, [](char c) { return c == '-' || !is_ldh(static_cast<unsigned char>(c)); }, ' ');
  return std::ranges::any_of(split_words(text), [](std::string_view word) {
    if (word.starts_with("0x") || word.starts_with('u')) word.remove_prefix(word[0] == 'u' ? 1 : 2);
    return word.size() >= 4 && word.size() <= 6 && std::ranges::all_of(word, is_hex_digit) &&
           std::ranges::any_of(word, is_digit);
  });
}

bool announces_exclusions(std::string_view heading) {
  const std::string text = lower_case(heading);
  return std::ranges::any_of(
      split("not allowed,not permitted,not valid,not "
            "accepted,disallowed,excluded,prohibited,forbidden,removed,withdrawn,deprecated,"
            "not be used,not be registered,not for registration,not available,invalid c,blocked c",
            ','),
      [&](std::string_view words) { return text.find(words) != std::string::npos; });
}

bool is_excluding_title(std::string_view line) {
  constexpr std::size_t most_words = 6;
  const std::string text = lower_case(line);
  const auto says = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  const bool is_title = split_words(line).size() <= most_words && !line.ends_with('.') && !says(": ");
  return announces_exclusions(line) && (line.ends_with(':') || is_title || says("following")) &&
         !says("other") && !says("else") && !says("not listed") && !says("only");
}

bool is_numbered_heading(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  return words.size() > 1 && words[0].size() <= 4 &&
         (words[0].ends_with('.') || words[0].ends_with(')') || contains(words[0], '.')) &&
         words[0].find_first_not_of("0123456789.)") == std::string_view::npos && !mentions_code_point(line);
}

bool is_surely_heading(std::string_view line) {
  if (line.size() >= 3 && line.find_first_not_of("-=_*~ \t") == std::string_view::npos) return true;
  // Markup that is left in a text table may have hidden entries.
  if (contains(line, '<')) return false;
  const std::vector<std::string_view> words = split_words(line);
  const auto is_long = [](std::string_view word) { return from_utf8(word).size() >= 3; };
  return !mentions_code_point(line) && from_utf8(words[0]).size() > 1 &&
         std::ranges::any_of(words, is_long) && (words.size() > 1 || is_ascii(line) || line.ends_with(':'));
}

}  // namespace idngate::table
