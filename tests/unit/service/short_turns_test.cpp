#include "service/base/short_turns.hpp"

#include <sys/resource.h>

#include "service/base/system.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

long times_the_core_was_left() {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  return usage.ru_nvcsw;
}

}  // namespace

TEST_CASE("a busy thread in short turns leaves its core again and again") {
  const ShortTurns turns;
  const long enough = times_the_core_was_left() + 100;
  // The time limit only keeps a failure from hanging.
  const Clock::time_point end = Clock::now() + std::chrono::seconds(30);
  while (times_the_core_was_left() < enough && Clock::now() < end) continue;
  CHECK(times_the_core_was_left() >= enough);
}

}  // namespace idngate::test
