#pragma once

#include <thread>

namespace idngate {

/// Set by a thread whose work can wait.
inline thread_local bool is_background_thread = false;

/// Long work calls this between its steps. A low priority alone would keep the core for a whole scheduler
/// tick at a time, and a check on that core would wait each one out.
inline void yield_between_steps() {
  if (is_background_thread) std::this_thread::yield();
}

}  // namespace idngate
