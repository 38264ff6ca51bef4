#pragma once

#include <atomic>

#include "core/review/diff.hpp"
#include "service/base/guarded.hpp"
#include "service/base/ticker.hpp"
#include "service/ledger/index.hpp"
#include "service/ops/file_watch.hpp"

namespace idngate::ops {

/// The first of the changes between two revisions.
struct PolicyChanges {
  std::string previous_revision;
  std::vector<review::Change> changes;
  bool is_truncated = false;
  std::vector<std::string> shrunken_lists;  ///< A warning for each.
};

/// What a reload would do.
struct Trial {
  std::string revision;  ///< Empty if the policies do not load.
  std::vector<std::string> errors;
  std::vector<std::string> warnings;
  PolicyChanges changes;
};

/// What is in force after a load. It is replaced as a whole, so that no answer or metric mixes two loads.
struct PolicyState {
  ledger::Rules rules;                ///< Without a store, it has no keys.
  std::vector<std::string> warnings;  ///< Of `rules`.
  std::vector<std::string> errors;    ///< Of the last load. Empty if it succeeded.
  std::size_t successes = 0;
  std::size_t failures = 0;
  std::size_t shrunken_lists = 0;  ///< In all reloads so far.
  std::string live_since;          ///< When this revision went live here.

  /// Null for the first revision.
  std::shared_ptr<const PolicyChanges> last_change;
};

struct Reload {
  std::shared_ptr<const PolicyState> state;  ///< Null if the files have another revision than the wanted one.
  std::string revision_of_files;
};

enum class Reloading { watch, manual };

/// The policy set that is in force, and its reloading. A reload builds a new set and swaps one pointer.
class LivePolicies {
 public:
  /// Readies a policy set that has loaded, before it goes live.
  using Prepare = std::function<ledger::Rules(std::shared_ptr<const PolicySet>)>;

  /// Throws std::runtime_error, with every fault's file and line, if the directory does not load.
  LivePolicies(const std::string& directory, Reloading reloading, Prepare prepare);

  std::shared_ptr<const PolicyState> current() const { return current_.get(); }

  /// Loads now, and returns the outcome. If it has errors, the last good policy stays. With a `revision`, no
  /// other goes live.
  Reload reload(std::string_view revision = {});

  /// Loads, and changes nothing.
  Trial try_reload();

  /// A reload on the watching thread, without waiting.
  void request_reload();

 private:
  void watch();
  LoadResult load_whole(Clock::duration patience);
  std::optional<std::string> file_being_written(const FileDigests& files);
  void apply(const LoadResult& loaded);
  bool free_unused_sets();

  const std::string directory_;
  const Reloading reloading_;
  const Prepare prepare_;
  Guarded<std::shared_ptr<const PolicyState>> current_;
  std::atomic<bool> is_reload_requested_ = false;

  std::mutex loading_;  ///< Guards what follows.
  FileWatch files_;
  FileDigests live_files_;
  Compiled live_parts_;
  Snapshot applied_;  ///< What the last load saw, whether it succeeded or not.
  Snapshot seen_;
  Clock::time_point seen_since_;
  std::optional<LoadResult> pending_;
  std::string awaited_file_;
  std::vector<std::shared_ptr<const PolicySet>> sets_in_use_;
  std::optional<Ticker> ticker_;
};

}  // namespace idngate::ops
