#include <filesystem>

#include "core/policy/files.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {

TEST_CASE("each fuzz target holds on its kept cases") {
  for (const fuzz::Target& target : fuzz::targets()) {
    int cases = 0;
    for (const auto& file :
         std::filesystem::directory_iterator(source_path(concat("tests/fuzz/cases/", target.name)))) {
      INFO(file.path().string());
      CHECK_NOTHROW(target.run(read_file(file.path())));
      ++cases;
    }
    CHECK(cases > 0);
  }
}

}  // namespace idngate::test
