#include "service/ops/live_policies.hpp"

#include <malloc.h>

#include "core/check/load.hpp"
#include "service/base/log.hpp"
#include "service/base/short_turns.hpp"

namespace idngate::ops {
namespace {

using namespace std::chrono_literals;

constexpr auto poll_interval = 200ms;

// A change goes live once all files have kept still this long, so that files copied one after the other,
// or written in several goes, count as one change.
constexpr auto settle_time = 550ms;

Snapshot snapshot_of(const LoadResult& loaded) { return {loaded.zone_files, loaded.files}; }

}  // namespace

LivePolicies::LivePolicies(const std::string& directory) : directory_(directory), files_(directory) {
  const LoadResult loaded = load_whole(5s);
  if (!loaded.policies)
    throw std::runtime_error(
        concat("the policies do not load\n", join(loaded.diagnostics.lines(Severity::error), "\n")));
  apply(loaded);
  ticker_.emplace(poll_interval, [this](const std::stop_token& stop) {
    lower_thread_priority();
    const ShortTurns turns;
    try {
      if (is_reload_requested_.exchange(false)) reload();
      if (!stop.stop_requested()) watch();
    } catch (const std::exception& error) {
      log::error(concat("cannot reload the policies: ", error.what()));
    }
  });
}

std::vector<std::string> LivePolicies::reload() {
  const std::scoped_lock lock(loading_);
  apply(load_whole(500ms));
  return status().errors;
}

void LivePolicies::request_reload() {
  is_reload_requested_ = true;
  ticker_->wake();
}

void LivePolicies::watch() {
  const std::scoped_lock lock(loading_);
  // Freeing a large set takes milliseconds, which the last request to use it should not pay.
  if (std::erase_if(retired_, [](const auto& set) { return set.use_count() == 1; }) != 0) malloc_trim(0);

  const Snapshot now = files_.look(pending_ ? pending_->files : applied_.files);
  if (now != seen_) {
    seen_ = now;
    seen_since_ = Clock::now();
  }
  if (now == applied_) pending_.reset();
  if (now == applied_ || Clock::now() - seen_since_ < settle_time) return;
  if (const auto path = file_being_written(now.files)) {
    if (std::exchange(awaited_file_, *path) != *path)
      log::info(concat("waiting until ", *path, " is written and closed"));
    return;
  }
  if (!pending_ || snapshot_of(*pending_) != now) pending_ = load_policies(directory_, today());
  // The load may have met a newer change, or files that were not watched so far. They must settle too.
  if (snapshot_of(*pending_) == now && files_.look(now.files) == now)
    apply(*std::exchange(pending_, std::nullopt));
}

/// Loads until it gets files that did not change meanwhile and that nobody is writing.
LoadResult LivePolicies::load_whole(Clock::duration patience) {
  for (const Clock::time_point end = Clock::now() + patience;; std::this_thread::sleep_for(100ms)) {
    const bool is_last_try = Clock::now() >= end;
    LoadResult loaded = load_policies(directory_, today());
    const std::optional<std::string> unfinished = file_being_written(loaded.files);
    if (!unfinished && files_.look(loaded.files) == snapshot_of(loaded)) return loaded;
    if (!is_last_try) continue;
    FileReport(loaded.diagnostics, unfinished.value_or(directory_)).error(0, "it is still being written");
    loaded.policies = nullptr;
    loaded.zone_files.clear();  // No snapshot equals this one, so the watch tries again.
    return loaded;
  }
}

std::optional<std::string> LivePolicies::file_being_written(const FileDigests& files) {
  for (const auto& [path, digest] : files) {
    const auto live = live_files_.find(path);
    if ((live == live_files_.end() || live->second != digest) && files_.is_being_written(path)) return path;
  }
  return std::nullopt;
}

void LivePolicies::apply(const LoadResult& loaded) {
  applied_ = snapshot_of(loaded);
  awaited_file_.clear();
  Status status = status_.get();
  status.errors = loaded.diagnostics.lines(Severity::error);
  if (loaded.policies) {
    live_files_ = loaded.files;
    retired_.push_back(current_.exchange(loaded.policies));
    std::erase_if(retired_, [](const auto& set) { return set.use_count() <= 1; });
    status.warnings = loaded.diagnostics.lines(Severity::warning);
    ++status.successes;
    for (const std::string& line : status.warnings) log::warning(line);
    log::info(concat("revision ", loaded.policies->revision(),
                     " is live; zones: ", loaded.policies->zones().size()));
  } else {
    ++status.failures;
    for (const std::string& line : status.errors) log::error(line);
    log::error(concat("the reload failed, and revision ", current()->revision(), " stays live"));
  }
  status_.exchange(std::move(status));
}

}  // namespace idngate::ops
