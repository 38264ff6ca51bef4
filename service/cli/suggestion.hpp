#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace idngate::cli {

/// The command that a mistyped word is nearest to, or nothing if it is near none.
std::string nearest_command(std::string_view typed, const std::vector<std::string>& commands);

}  // namespace idngate::cli
