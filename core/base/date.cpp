#include "core/base/date.hpp"

#include <chrono>

#include "core/base/text.hpp"

namespace idngate {
namespace {

/// In `shape`, a 9 stands for any digit.
bool has_shape(std::string_view text, std::string_view shape) {
  return std::ranges::equal(text, shape,
                            [](char c, char wanted) { return wanted == '9' ? is_digit(c) : c == wanted; });
}

int two_digits(std::string_view text, std::size_t at) { return (text[at] - '0') * 10 + (text[at + 1] - '0'); }

std::optional<int> parse_minutes(std::string_view text) {
  if (!has_shape(text, "99:99") || two_digits(text, 0) > 23 || two_digits(text, 3) > 59) return std::nullopt;
  return two_digits(text, 0) * 60 + two_digits(text, 3);
}

std::optional<int> parse_offset_minutes(std::string_view text) {
  if (equal_ignoring_case(text, "Z")) return 0;
  if (!text.starts_with('+') && !text.starts_with('-')) return std::nullopt;
  const auto minutes = parse_minutes(text.substr(1));
  if (!minutes) return std::nullopt;
  return text[0] == '-' ? -*minutes : *minutes;
}

std::string padded(unsigned number, std::size_t width) {
  const std::string digits = concat(number);
  return std::string(width - std::min(width, digits.size()), '0') + digits;
}

}  // namespace

std::optional<Day> parse_date(std::string_view text) {
  if (!has_shape(text, "9999-99-99")) return std::nullopt;
  const auto date = std::chrono::year(two_digits(text, 0) * 100 + two_digits(text, 2)) / two_digits(text, 5) /
                    two_digits(text, 8);
  if (!date.ok()) return std::nullopt;
  return static_cast<Day>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<Day> parse_date_or_time(std::string_view text) {
  const auto date = parse_date(text.substr(0, 10));
  if (!date || text.size() == 10) return date;
  if (text.size() < 20 || (to_lower(text[10]) != 't' && text[10] != ' ')) return std::nullopt;
  const auto minutes = parse_minutes(text.substr(11, 5));
  if (!minutes || !has_shape(text.substr(16, 3), ":99") || two_digits(text, 17) > 60) return std::nullopt;

  text.remove_prefix(19);
  if (has_shape(text.substr(0, 2), ".9")) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of("0123456789", 1)));
  }
  const auto offset = parse_offset_minutes(text);
  if (!offset) return std::nullopt;
  return day_of((static_cast<std::int64_t>(*date) * 24 * 60 + *minutes - *offset) * 60);
}

Day day_of(std::int64_t unix_seconds) {
  return static_cast<Day>(std::chrono::floor<std::chrono::days>(std::chrono::seconds(unix_seconds)).count());
}

std::string to_string(Day day) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(static_cast<int>(day)))};
  return concat(padded(static_cast<unsigned>(static_cast<int>(date.year())), 4), '-',
                padded(static_cast<unsigned>(date.month()), 2), '-',
                padded(static_cast<unsigned>(date.day()), 2));
}

}  // namespace idngate
