#include "service/cli/command_words.hpp"
#include "service/cli/seen_names.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {

TEST_CASE("seen names are remembered past what fits in memory") {
  cli::SeenNames seen(2);
  for (const bool is_new : {true, false}) {
    for (const char* name : {"a", "b", "c", "d"}) CHECK(seen.insert(name) == is_new);
  }
}

TEST_CASE("a mistyped command is matched with the nearest, if one is near") {
  const std::vector<std::string> commands = {"serve", "check", "export", "bundles import",
                                             "bundles reconcile"};
  for (const auto& [typed, nearest] : Files{{"chekc", "check"},
                                            {"SERVER", "serve"},
                                            {"import", "bundles import"},
                                            {"recon", "bundles reconcile"},
                                            {"frobnicate", ""}})
    CHECK(cli::nearest_command(typed, commands) == nearest);
}

}  // namespace idngate::test
