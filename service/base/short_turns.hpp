#pragma once

namespace idngate {

/// While it lives, the thread that made it leaves its core a few thousand times a second. One a thread.
///
/// A low priority alone gives a thread a small share of a busy core, but in turns of a whole scheduler tick,
/// and checks on that core would wait each one out. A timer signal ends the turns early, wherever the work
/// is. So use it only around work that computes, or whose system calls may be interrupted.
class ShortTurns {
 public:
  ShortTurns();
  ShortTurns(const ShortTurns&) = delete;
  ShortTurns& operator=(const ShortTurns&) = delete;
  ~ShortTurns();
};

}  // namespace idngate
