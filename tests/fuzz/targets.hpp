#pragma once

#include <span>
#include <string_view>

namespace idngate::fuzz {

/// Feeds any bytes to one parser, and throws if a promise about the result is broken.
struct Target {
  std::string_view name;
  void (*run)(std::string_view bytes);
};

std::span<const Target> targets();

}  // namespace idngate::fuzz
