#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace idngate {

/// A UTC date, in days since 1970-01-01.
enum class Day : std::int32_t {
  earliest = std::numeric_limits<std::int32_t>::min(),
  latest = std::numeric_limits<std::int32_t>::max(),
};

/// A time, in milliseconds since 1970.
enum class Moment : std::int64_t {
  earliest = std::numeric_limits<std::int64_t>::min(),
  latest = std::numeric_limits<std::int64_t>::max(),
};

/// When a zone, a table or a list is in force: from `effective` on, and before `until`.
struct Period {
  Moment effective = Moment::earliest;
  Moment until = Moment::latest;

  bool contains(Moment at) const { return at >= effective && at < until; }
  bool operator==(const Period&) const = default;
};

constexpr std::int64_t milliseconds_a_day = 86'400'000;

constexpr Moment start_of(Day day) {
  return day == Day::earliest ? Moment::earliest
                              : static_cast<Moment>(static_cast<std::int64_t>(day) * milliseconds_a_day);
}

/// "2003-09-11"
std::optional<Day> parse_date(std::string_view text);

/// An RFC 3339 time, or a date for its first moment in UTC.
std::optional<Moment> parse_moment(std::string_view text);

/// The same as a number.
std::optional<std::int64_t> parse_time(std::string_view text);

/// "2026-01-31T09:30:00.125Z"
std::string format_time(std::int64_t milliseconds);

Day day_of(Moment moment);

/// "2026-01-31T00:00:00Z", with milliseconds only if it has any.
std::string to_rfc3339(Moment moment);
/// A date for midnight, and otherwise an RFC 3339 time.
std::string to_string(Moment moment);
std::string to_string(Day day);

}  // namespace idngate
