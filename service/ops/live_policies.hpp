#pragma once

#include <atomic>

#include "service/base/guarded.hpp"
#include "service/base/ticker.hpp"
#include "service/ops/file_watch.hpp"

namespace idngate::ops {

/// The policy set that is in force, and its reloading. A reload builds a whole new set and swaps one pointer.
class LivePolicies {
 public:
  struct Status {
    std::vector<std::string> errors;  ///< Of the last load. Empty if it succeeded.
    std::vector<std::string> warnings;
    std::size_t successes = 0;
    std::size_t failures = 0;
  };

  /// Throws std::runtime_error, with every fault's file and line, if the directory does not load.
  explicit LivePolicies(const std::string& directory);

  std::shared_ptr<const PolicySet> current() const { return current_.get(); }
  Status status() const { return status_.get(); }

  /// Loads now, and returns the errors. If there are any, the last good policy stays.
  std::vector<std::string> reload();

  /// The same on the watching thread, without waiting.
  void request_reload();

 private:
  void watch();
  LoadResult load_whole(Clock::duration patience);
  std::optional<std::string> file_being_written(const FileDigests& files);
  void apply(const LoadResult& loaded);

  const std::string directory_;
  Guarded<std::shared_ptr<const PolicySet>> current_;
  Guarded<Status> status_;
  std::atomic<bool> is_reload_requested_ = false;

  std::mutex loading_;  ///< Guards what follows.
  FileWatch files_;
  FileDigests live_files_;
  Snapshot applied_;  ///< What the last load saw, whether it succeeded or not.
  Snapshot seen_;
  Clock::time_point seen_since_;
  std::optional<LoadResult> pending_;
  std::string awaited_file_;
  std::vector<std::shared_ptr<const PolicySet>> retired_;
  std::optional<Ticker> ticker_;
};

}  // namespace idngate::ops
