#include "core/review/search.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/base/yield.hpp"
#include "core/idna/normalize.hpp"

namespace idngate::review {
namespace {

bool has_words_in_name(char32_t code_point, const std::vector<std::string_view>& words) {
  const std::string name = concat(' ', lower_case(character_name(code_point)), ' ');
  // A single letter is a whole word, or it would match nearly every name.
  return std::ranges::all_of(words, [&](std::string_view word) {
    return name.find(concat(' ', word, word.size() == 1 ? " " : "")) != std::string::npos;
  });
}

}  // namespace

std::vector<const table::Entry*> search_entries(const table::Definition& table, std::string_view query) {
  const std::string text = lower_case(trim(query));
  // A query can mean several things at once: "face" is U+FACE, and a word in characters' names.
  std::vector<std::string_view> words;
  std::u32string characters;
  if (is_ascii(text) && text.size() > 1) {
    const bool has_prefix = text.starts_with("u+");
    const auto number = parse_number<std::uint32_t>(std::string_view(text).substr(has_prefix ? 2 : 0), 16);
    if (number && (has_prefix || text.size() >= 4)) characters += static_cast<char32_t>(*number);
    if (!has_prefix) words = split_words(text);
  } else {
    characters = from_utf8(text);
    characters += idna::nfc(idna::case_fold(characters));
  }

  std::vector<const table::Entry*> found;
  const auto is_meant = [&](char32_t c) {
    return contains(characters, c) || (!words.empty() && has_words_in_name(c, words));
  };
  for (const table::Entry& entry : table.entries) {
    if (!words.empty() && (&entry - table.entries.data()) % 256 == 0) yield_between_steps();
    if (text.empty() || std::ranges::any_of(entry.text, is_meant)) found.push_back(&entry);
  }
  return found;
}

}  // namespace idngate::review
