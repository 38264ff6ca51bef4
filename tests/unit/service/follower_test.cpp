#include "service/ledger/follower.hpp"

#include <semaphore>

#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

/// Runs nothing, so only the follower's own thread reads.
struct IdleLoop final : Loop {
  void post(std::function<void()> /*work*/) override {}
};

}  // namespace

TEST_CASE("a request is not answered by a read that began before it came") {
  std::counting_semaphore<> has_begun(0);
  std::counting_semaphore<> may_end(0);
  IdleLoop loop;
  std::exception_ptr error;
  ledger::Health health;
  const auto read = [&] {
    has_begun.release();
    may_end.acquire();
  };
  ledger::Follower follower(
      read, [] { return false; }, health, 1);
  const auto start_next_read = [&] {
    may_end.release();
    has_begun.acquire();
  };

  has_begun.acquire();
  follower.await({&loop, std::noop_coroutine(), &error}, Clock::time_point::max());
  start_next_read();
  CHECK(follower.waiting() == 1);
  start_next_read();
  CHECK(follower.waiting() == 0);
  CHECK(!error);
  may_end.release(1000);
}

}  // namespace idngate::test
