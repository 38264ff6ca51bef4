#pragma once

#include "core/policy/zone_reading.hpp"

/// Short ways to write the rows of the table of keys.
namespace idngate::zone_keys {

using strict_json::fail;
using strict_json::Value;

constexpr Type text{Kind::text};
constexpr Type word{Kind::word};
constexpr Type file{Kind::file};
constexpr Type boolean{Kind::boolean};
constexpr Type moment{Kind::time};
constexpr Type column{.kind = Kind::column, .least = 1, .most = 1000};

constexpr Type number(std::size_t least, std::size_t most) {
  return {.kind = Kind::number, .least = least, .most = most};
}
constexpr Type choice(std::span<const std::string_view> words) {
  return {.kind = Kind::choice, .words = words};
}
constexpr Type object(const Keys& keys, Count count = Count::one) { return {Kind::object, count, &keys}; }

constexpr Type array_of(Type type) {
  type.count = Count::array;
  return type;
}

constexpr Type or_object(Type type, const Keys& keys) {
  type.keys = &keys;
  return type;
}

inline Moment moment_in(Value value) { return static_cast<Moment>(value.number); }
inline FileReference file_in(Value value) { return {value.text, value.line}; }

inline std::vector<std::string> texts_in(Value array) {
  std::vector<std::string> texts;
  for (Value item : array.items) texts.push_back(item.text);
  return texts;
}

/// Reads `lists.NAME`.
void read_named_list(Value value, Reading& reading);

}  // namespace idngate::zone_keys
