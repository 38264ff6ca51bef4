#pragma once

namespace idngate {

/// A thread that must not hog its core sets this.
inline thread_local void (*give_way_hook)() = nullptr;

/// Loops that can run for milliseconds call this in each round.
inline void give_way() {
  if (give_way_hook != nullptr) give_way_hook();
}

}  // namespace idngate
