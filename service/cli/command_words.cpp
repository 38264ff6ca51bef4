#include "service/cli/command_words.hpp"

#include <numeric>
#include <stdexcept>

#include "core/base/text.hpp"

namespace idngate::cli {
namespace {

/// Levenshtein's: the fewest letters to add, drop or replace.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> costs(to.size() + 1);
  std::iota(costs.begin(), costs.end(), 0);
  for (const char c : from) {
    std::size_t diagonal = costs[0]++;
    for (std::size_t i = 1; i < costs.size(); ++i) {
      const std::size_t replaced = diagonal + (to_lower(c) == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(costs[i], std::min({replaced, costs[i] + 1, costs[i - 1] + 1}));
    }
  }
  return costs.back();
}

}  // namespace

std::string nearest_command(std::string_view typed, const std::vector<std::string>& commands) {
  std::string nearest;
  std::size_t least = 3;
  for (const std::string& command : commands) {
    const std::string_view word = std::string_view(command).substr(command.rfind(' ') + 1);
    const std::size_t distance = typed.size() > 2 && word.starts_with(typed) ? 1 : edit_distance(typed, word);
    if (distance >= least) continue;
    least = distance;
    nearest = command;
  }
  return nearest;
}

std::vector<std::string> command_words(std::vector<std::string> arguments,
                                       std::vector<std::string> commands) {
  if (!arguments.empty() && arguments[0] == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  const std::string group = !arguments.empty() && arguments[0] == "bundles" ? "bundles " : "";
  const std::size_t at = group.empty() ? 0 : 1;
  if (at >= arguments.size() || arguments[at].starts_with('-') || contains(commands, group + arguments[at]))
    return arguments;
  std::erase_if(commands, [&](const std::string& command) { return !command.starts_with(group); });
  const std::string nearest = nearest_command(arguments[at], commands);
  throw std::runtime_error(
      concat(quote(group + arguments[at]), " is not a command; ",
             nearest.empty() ? "\"idngate help\" lists them" : concat("did you mean ", quote(nearest), '?')));
}

}  // namespace idngate::cli
