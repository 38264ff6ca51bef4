#include "service/base/system.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <ctime>
#include <system_error>

#include "core/base/text.hpp"
#include "core/base/yield.hpp"

namespace idngate {

Day today() { return day_of(std::time(nullptr)); }

std::string timestamp() {
  std::timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  std::tm parts{};
  std::array<char, 32> text{};
  const std::size_t length = std::strftime(text.data(), text.size(), "%FT%T.", gmtime_r(&now.tv_sec, &parts));
  return concat(std::string_view(text.data(), length), concat(1000 + now.tv_nsec / 1'000'000).substr(1), 'Z');
}

unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores)) : 1;
}

void lower_thread_priority() {
  is_background_thread = true;
  // On Linux a nice value belongs to a thread. At 10 it still gets a tenth of a busy core.
  setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), 10);
}

std::string last_system_error() { return std::generic_category().message(errno); }

void Descriptor::reset(int number) {
  if (is_open()) close(number_);
  number_ = number;
}

}  // namespace idngate
