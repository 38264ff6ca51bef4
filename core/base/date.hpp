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

/// "2003-09-11"
std::optional<Day> parse_date(std::string_view text);

/// A date, or an RFC 3339 time, which gives the UTC date that it falls on.
std::optional<Day> parse_date_or_time(std::string_view text);

/// An RFC 3339 time, or a date for its first moment in UTC, in milliseconds since 1970.
std::optional<std::int64_t> parse_time(std::string_view text);

/// "2026-01-31T09:30:00.125Z"
std::string format_time(std::int64_t milliseconds);

Day day_of(std::int64_t unix_seconds);
std::string to_string(Day day);

}  // namespace idngate
