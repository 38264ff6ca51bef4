#include "service/base/short_turns.hpp"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <ctime>
#include <mutex>
#include <optional>

namespace idngate {
namespace {

// Debuggers let this one pass.
constexpr int turn_signal = SIGVTALRM;

// If the system grants none, the work still gets done, in long turns.
thread_local std::optional<timer_t> timer;

// It fires once. A periodic timer would also run out while the thread waits for its next turn.
void begin_turn() {
  constexpr itimerspec turn{.it_value = {.tv_nsec = 200'000}};
  if (timer) timer_settime(*timer, 0, &turn, nullptr);
}

void end_turn(int /*signal*/) {
  const int saved_errno = errno;
  // Unlike sched_yield, the shortest sleep always hands the core to a thread that waits for it.
  constexpr timespec moment{.tv_nsec = 1};
  nanosleep(&moment, nullptr);
  begin_turn();
  errno = saved_errno;
}

void install_handler() {
  struct sigaction action {};
  action.sa_handler = end_turn;
  action.sa_flags = SA_RESTART;
  sigaction(turn_signal, &action, nullptr);
}

}  // namespace

ShortTurns::ShortTurns() {
  static std::once_flag installed;
  std::call_once(installed, install_handler);
  sigevent event{.sigev_signo = turn_signal, .sigev_notify = SIGEV_THREAD_ID};
  event._sigev_un._tid = gettid();  // This glibc has no public name for the field.
  if (timer_t made{}; timer_create(CLOCK_MONOTONIC, &event, &made) == 0) timer = made;
  begin_turn();
}

ShortTurns::~ShortTurns() {
  if (timer) timer_delete(*timer);
  timer.reset();
}

}  // namespace idngate
