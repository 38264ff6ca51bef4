#pragma once

#include <string>
#include <string_view>

#include "core/base/text.hpp"

/// JSON is written straight into the output, because a tree would cost more than the check it reports.
namespace idngate::json {

/// Appends a string in quotes. Ill-formed UTF-8 becomes U+FFFD.
void append_string(std::string& out, std::string_view text);

inline std::string string(std::string_view text) {
  std::string out;
  append_string(out, text);
  return out;
}

constexpr std::string_view boolean(bool value) { return value ? "true" : "false"; }

/// Appends an array. `write` appends one item.
template <class Range, class Write>
void append_array(std::string& out, const Range& items, Write write) {
  out += '[';
  for (const auto& item : items) {
    write(item);
    out += ',';
  }
  if (out.back() == ',') out.pop_back();
  out += ']';
}

template <class Range>
std::string strings(const Range& texts) {
  std::string out;
  append_array(out, texts, [&out](std::string_view text) { append_string(out, text); });
  return out;
}

}  // namespace idngate::json
