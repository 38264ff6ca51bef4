#pragma once

#include <atomic>
#include <functional>
#include <span>

#include "core/check/verdict.hpp"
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
};

/// One JSON line for each verdict, with names in ACE form only. A thread of its own writes the file.
class DecisionLog {
 public:
  /// Throws std::runtime_error if the file cannot be opened.
  explicit DecisionLog(std::string path);

  /// Never waits for the disk. Lines that cannot be written are counted and logged as lost.
  void record(std::span<const Verdict> verdicts, const Occasion& occasion);

  /// For log rotation.
  void reopen() { must_reopen_ = true; }

  std::size_t lost_lines() const { return lost_lines_; }

 private:
  void write_waiting();
  std::string_view write(std::string_view lines);

  const std::string path_;
  Descriptor file_;
  bool ends_in_mid_line_ = false;
  bool is_failing_ = false;
  std::size_t reported_lines_ = 0;
  std::atomic<bool> must_reopen_ = false;
  std::atomic<std::size_t> lost_lines_ = 0;
  std::mutex mutex_;
  std::string waiting_;
  Ticker ticker_;
};

}  // namespace idngate::ops
