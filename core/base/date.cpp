#include "core/base/date.hpp"

#include <fmt/core.h>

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

}  // namespace

std::optional<Day> parse_date(std::string_view text) {
  if (!has_shape(text, "9999-99-99")) return std::nullopt;
  const auto date = std::chrono::year(two_digits(text, 0) * 100 + two_digits(text, 2)) / two_digits(text, 5) /
                    two_digits(text, 8);
  if (!date.ok()) return std::nullopt;
  return static_cast<Day>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<std::int64_t> parse_time(std::string_view text) {
  const auto date = parse_date(text.substr(0, 10));
  if (!date) return std::nullopt;
  const std::int64_t midnight = static_cast<std::int64_t>(*date) * 24 * 60;
  if (text.size() == 10) return midnight * 60'000;
  if (text.size() < 20 || (to_lower(text[10]) != 't' && text[10] != ' ')) return std::nullopt;
  // ISO 8601 and XML Schema have 24:00:00 for the end of a day.
  constexpr int end_of_day = 24 * 60;
  const auto minutes = text.substr(11, 8) == "24:00:00" ? end_of_day : parse_minutes(text.substr(11, 5));
  if (!minutes || !has_shape(text.substr(16, 3), ":99") || two_digits(text, 17) > 60) return std::nullopt;
  int milliseconds = std::min(two_digits(text, 17), 59) * 1000;  // A leap second stays in its day.

  text.remove_prefix(19);
  if (has_shape(text.substr(0, 2), ".9")) {
    text.remove_prefix(1);
    for (int weight = 100; !text.empty() && is_digit(text[0]); weight /= 10, text.remove_prefix(1))
      milliseconds += weight * (text[0] - '0');
  }
  const auto offset = parse_offset_minutes(text);
  if (!offset || (minutes == end_of_day && milliseconds != 0)) return std::nullopt;
  return (midnight + *minutes - *offset) * 60'000 + milliseconds;
}

std::optional<Moment> parse_moment(std::string_view text) {
  const auto time = parse_time(text);
  return time ? std::optional(static_cast<Moment>(*time)) : std::nullopt;
}

Day day_of(Moment moment) {
  if (moment == Moment::earliest) return Day::earliest;
  const std::chrono::milliseconds time(static_cast<std::int64_t>(moment));
  return static_cast<Day>(std::chrono::floor<std::chrono::days>(time).count());
}

std::string to_rfc3339(Moment moment) {
  std::string text = format_time(static_cast<std::int64_t>(moment));
  return text.ends_with(".000Z") ? text.erase(text.size() - 5, 4) : text;
}

std::string to_string(Moment moment) {
  return moment == start_of(day_of(moment)) ? to_string(day_of(moment)) : to_rfc3339(moment);
}

std::string to_string(Day day) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(static_cast<int>(day)))};
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()));
}

std::string format_time(std::int64_t milliseconds) {
  const std::chrono::milliseconds time(milliseconds);
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::hh_mm_ss clock(time - day);
  return fmt::format("{}T{:02}:{:02}:{:02}.{:03}Z", to_string(static_cast<Day>(day.count())),
                     clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                     clock.subseconds().count());
}

}  // namespace idngate
