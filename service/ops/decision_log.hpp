#pragma once

#include <atomic>
#include <functional>
#include <span>

#include "core/bundle/moving.hpp"
#include "service/base/system.hpp"
#include "service/base/ticker.hpp"

namespace idngate::ops {

/// What the verdicts of one request have in common.
struct Occasion {
  std::string_view revision;
  std::string_view route;
  std::string_view request_id;
  std::function<std::string_view(std::size_t)> registrar_of;  ///< By the verdict's index.
  std::string_view client_transaction;

  // For a registry that keeps the names.
  std::string_view action;
  std::size_t held = 0;  ///< How many names the decision was given.
  std::string_view round;
  bool is_dry_run = false;
};

/// One JSON line for each verdict. A thread of its own writes the file.
class DecisionLog {
 public:
  /// Throws std::runtime_error if the file cannot be opened.
  explicit DecisionLog(std::string path);

  /// Never waits for the disk. Lines that cannot be written are counted and logged as lost.
  void record(std::span<const Verdict> verdicts, const Occasion& occasion);

  /// The same for a move or another command that has no verdict.
  void record_outcome(std::string_view name, int epp_code, std::span<const bundle::Move> moves,
                      const Occasion& occasion);

  /// For log rotation.
  void reopen();

  /// Writes what is waiting, until `end` at the latest, and logs how many lines that leaves.
  void finish(Clock::time_point end);
  std::size_t lost_lines() const { return lost_lines_; }

 private:
  void add(const std::string& lines, std::size_t count);
  bool write_waiting();
  void reopen_if_due();
  void write_unwritten();
  void report_failure(std::string_view cause);
  void report_lost_lines(std::string_view occasion);

  const std::string path_;
  std::mutex writing_;  ///< Guards the next six.
  Descriptor file_;
  std::string unwritten_;
  bool ends_in_mid_line_ = false;
  bool was_line_cut_ = false;
  bool is_failing_ = false;
  std::size_t reported_lines_ = 0;
  std::atomic<bool> must_reopen_ = false;
  std::atomic<std::size_t> lost_lines_ = 0;
  std::mutex mutex_;
  std::string waiting_;
  Ticker ticker_;
};

}  // namespace idngate::ops
