#include "service/ops/live_policies.hpp"

#include <malloc.h>

#include "core/check/load.hpp"
#include "core/review/list_changes.hpp"
#include "service/base/log.hpp"

namespace idngate::ops {
namespace {

using namespace std::chrono_literals;

constexpr auto poll_interval = 200ms;

// A change goes live once all files have kept still this long, so that files copied one after the other,
// or written in several goes, count as one change.
constexpr auto settle_time = 550ms;

Snapshot snapshot_of(const LoadResult& loaded) { return {loaded.zone_files, loaded.files}; }

PolicyChanges changes_between(const PolicySet& before, const PolicySet& after) {
  constexpr std::size_t most_changes = 200;
  PolicyChanges found{before.revision(),
                      review::diff(before, after, most_changes + 1, review::Labels::counted)};
  found.is_truncated = found.changes.size() > most_changes;
  if (found.is_truncated) found.changes.pop_back();
  found.shrunken_lists = review::warnings_of_shrinking_lists(before, after);
  return found;
}

std::shared_ptr<const PolicyState> state_after(const LoadResult& loaded, const PolicyState* before,
                                               const LivePolicies::Prepare& prepare) {
  auto state = std::make_shared<PolicyState>(before != nullptr ? *before : PolicyState());
  state->errors = loaded.diagnostics.lines(Severity::error);
  if (loaded.policies) {
    state->warnings = loaded.diagnostics.lines(Severity::warning);
    const bool is_new =
        before == nullptr || before->rules.policies->revision() != loaded.policies->revision();
    if (is_new) state->live_since = timestamp();
    if (is_new && before != nullptr) {
      state->last_change =
          std::make_shared<PolicyChanges>(changes_between(*before->rules.policies, *loaded.policies));
      state->shrunken_lists += state->last_change->shrunken_lists.size();
    }
    state->rules = prepare(loaded.policies);
    ++state->successes;
  } else {
    ++state->failures;
  }
  return state;
}

}  // namespace

LivePolicies::LivePolicies(const std::string& directory, Reloading reloading, Prepare prepare)
    : directory_(directory), reloading_(reloading), prepare_(std::move(prepare)), files_(directory) {
  const LoadResult loaded = load_whole(5s);
  if (!loaded.policies)
    throw std::runtime_error(
        concat("the policies do not load\n", join(loaded.diagnostics.lines(Severity::error), "\n")));
  apply(loaded);
  ticker_.emplace(poll_interval, [this](const std::stop_token& stop) {
    lower_thread_priority();
    try {
      if (is_reload_requested_.exchange(false)) reload();
      if (!stop.stop_requested()) watch();
    } catch (const std::exception& error) {
      log::error(concat("cannot reload the policies: ", error.what()));
    }
  });
}

Reload LivePolicies::reload(std::string_view revision) {
  const std::scoped_lock lock(loading_);
  const LoadResult loaded = load_whole(500ms);
  const std::string found = loaded.sound_part->revision();
  if (!revision.empty() && revision != found) return {nullptr, found};
  apply(loaded);
  return {current(), found};
}

Trial LivePolicies::try_reload() {
  const std::scoped_lock lock(loading_);
  const LoadResult loaded = load_whole(500ms);
  Trial trial{.errors = loaded.diagnostics.lines(Severity::error),
              .warnings = loaded.diagnostics.lines(Severity::warning)};
  if (!loaded.policies) return trial;
  trial.revision = loaded.policies->revision();
  trial.changes = changes_between(*current()->rules.policies, *loaded.policies);
  std::ranges::copy(trial.changes.shrunken_lists, std::back_inserter(trial.warnings));
  return trial;
}

void LivePolicies::request_reload() {
  is_reload_requested_ = true;
  ticker_->wake();
}

void LivePolicies::watch() {
  const std::scoped_lock lock(loading_);
  if (free_unused_sets()) malloc_trim(0);
  if (reloading_ == Reloading::manual) return;

  const Snapshot now = files_.look(pending_ ? pending_->files : applied_.files);
  if (now != seen_) {
    seen_ = now;
    seen_since_ = Clock::now();
  }
  if (now == applied_) return pending_.reset();
  // Loading does not wait for the files to settle, so that the two times overlap.
  if (!pending_ || snapshot_of(*pending_) != now)
    pending_ = load_policies(directory_, current_moment(), live_parts_);
  // The load may have met a newer change, or files that were not watched so far. They must settle too.
  if (snapshot_of(*pending_) != now || Clock::now() - seen_since_ < settle_time) return;
  if (const auto path = file_being_written(now.files)) {
    if (std::exchange(awaited_file_, *path) != *path)
      log::info(concat("waiting until ", *path, " is written and closed"));
    return;
  }
  if (files_.look(now.files) == now) apply(*std::exchange(pending_, std::nullopt));
}

/// Loads until it gets files that did not change meanwhile and that nobody is writing.
LoadResult LivePolicies::load_whole(Clock::duration patience) {
  for (const Clock::time_point end = Clock::now() + patience;; std::this_thread::sleep_for(100ms)) {
    const bool is_last_try = Clock::now() >= end;
    LoadResult loaded = load_policies(directory_, current_moment(), live_parts_);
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
  const std::shared_ptr<const PolicyState> before = current();
  const std::shared_ptr<const PolicyState> state = state_after(loaded, before.get(), prepare_);
  current_.exchange(state);
  if (!loaded.policies) {
    for (const std::string& line : state->errors) log::error(line);
    log::error(concat("the reload failed, and revision ", state->rules.policies->revision(), " stays live"));
    return;
  }
  live_files_ = loaded.files;
  live_parts_ = loaded.compiled;
  free_unused_sets();
  sets_in_use_.push_back(loaded.policies);
  for (const std::string& line : state->warnings) log::warning(line);
  if (before && state->last_change != before->last_change)
    std::ranges::for_each(state->last_change->shrunken_lists, log::warning);
  log::info(
      concat("revision ", loaded.policies->revision(), " is live; zones: ", loaded.policies->zones().size()));
}

/// Freeing a large set takes milliseconds, which the last request to use it should not pay.
bool LivePolicies::free_unused_sets() {
  return std::erase_if(sets_in_use_, [](const auto& set) { return set.use_count() == 1; }) != 0;
}

}  // namespace idngate::ops
