#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/idna/label.hpp"

/// Patterns that load, and do not match what their authors meant. These functions take only valid ones.
namespace idngate::lists {

/// A warning if the pattern, or one of its alternatives, demands text that no decoded label has.
std::optional<std::string> warning_of_impossible_text(std::string_view pattern, IdnaVersion version);

/// A warning if it was written for a whole name in one of the zones.
std::optional<std::string> warning_of_whole_name(std::string_view pattern,
                                                 std::span<const std::string> zones);

/// Whether it has \d, \w or \b, or one of their opposites.
bool has_ascii_class(std::string_view pattern);

/// The word of a pattern like .*word.*
std::optional<std::u32string> word_in(std::string_view pattern);

}  // namespace idngate::lists
