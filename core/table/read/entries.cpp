#include "core/table/read/entries.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/base/yield.hpp"
#include "core/idna/label.hpp"

namespace idngate::table {

char32_t parse_code_point(std::string_view digits, std::size_t line) {
  const auto value = parse_number<std::uint32_t>(digits, 16);
  if (!value || digits.size() < 4 || digits.size() > 8) {
    throw InputError(line,
                     concat(quote(digits), " is not a code point: write four to six hexadecimal digits"));
  }
  if (!is_scalar_value(*value))
    throw InputError(line, concat(notation(*value), " is a surrogate or beyond Unicode"));
  return *value;
}

void add_entry(Definition& definition, Entry entry) {
  const auto is_too_long = [](const auto& item) { return item.text.size() > max_label_length; };
  if (is_too_long(entry) || std::ranges::any_of(entry.variants, is_too_long)) {
    throw InputError(entry.line, "a sequence is longer than any label");
  }
  if (entry.variants.size() > max_variants_of_entry) {
    throw InputError(entry.line, concat("an entry has more than ", max_variants_of_entry, " variants"));
  }
  if (definition.entries.size() == max_entries) {
    throw InputError(entry.line, concat("the table has more than ", max_entries, " entries"));
  }
  if (definition.entries.size() % 128 == 0) yield_between_steps();
  definition.entries.push_back(std::move(entry));
}

void add_range(Definition& definition, CharClass::Range range, const Entry& model) {
  if (range.first > range.last) {
    throw InputError(model.line, concat("the range from ", notation(range.first), " to ",
                                        notation(range.last), " runs backwards"));
  }
  for (char32_t code_point = range.first; code_point <= range.last; ++code_point) {
    Entry entry = model;
    entry.text = code_point;
    if (is_scalar_value(code_point)) add_entry(definition, std::move(entry));
  }
}

void sort_entries(Definition& definition) {
  if (std::ranges::is_sorted(definition.entries, {}, &Entry::text)) return;
  std::ranges::sort(definition.entries, [](const Entry& left, const Entry& right) {
    return std::tie(left.text, left.line) < std::tie(right.text, right.line);
  });
}

}  // namespace idngate::table
