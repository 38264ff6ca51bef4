#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace idngate::cli {

/// The command that a mistyped word is nearest to, or nothing if it is near none.
std::string nearest_command(std::string_view typed, const std::vector<std::string>& commands);

/// The arguments, with "help COMMAND" as "COMMAND --help". Throws std::runtime_error for a word that stands
/// where a command should, and is none. A command within a group is listed like "bundles import".
std::vector<std::string> command_words(std::vector<std::string> arguments, std::vector<std::string> commands);

}  // namespace idngate::cli
