// One program for all targets, because each link with the sanitizers is slow. IDNGATE_FUZZ_TARGET picks one.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "tests/fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto run = [] {
    const char* name = secure_getenv("IDNGATE_FUZZ_TARGET");
    const auto all = idngate::fuzz::targets();
    const auto found = std::ranges::find(all, name != nullptr ? name : "", &idngate::fuzz::Target::name);
    if (found == all.end())
      throw std::runtime_error("IDNGATE_FUZZ_TARGET must name a folder of tests/fuzz/cases");
    return found->run;
  }();
  run({reinterpret_cast<const char*>(data), size});
  return 0;
}
