#pragma once

#include <map>
#include <mutex>
#include <span>

#include "core/check/verdict.hpp"
#include "service/base/system.hpp"

namespace idngate::ops {

/// As a sample's value.
std::string seconds(std::chrono::duration<double> time);

/// `name="value"`, escaped.
std::string label(std::string_view name, std::string_view value);

/// Writes Prometheus's text format.
class Exposition {
 public:
  explicit Exposition(std::string& out) : out_(out) {}

  /// Begins a family. Its type is counter if the name ends in _total.
  Exposition& family(std::string_view name, std::string_view help, std::string_view type = {});
  Exposition& sample(std::size_t value, std::string_view labels = {}) {
    return sample("", concat(value), labels);
  }
  Exposition& sample(std::string_view suffix, std::string_view value, std::string_view labels);

 private:
  std::string& out_;
  std::string_view name_;
};

/// The counts that every request adds to. Each thread has its own, so that cores do not share a cache line.
class TrafficMetrics {
 public:
  /// `route` is a constant.
  void count_request(std::string_view route, int status, Clock::duration elapsed);

  /// A verdict `is_provisional` if held names may still refuse it.
  void count_verdicts(std::span<const Verdict> verdicts, bool is_provisional = false);

  /// `action` is a constant.
  void count_command(std::string_view action, bool is_first_round, int epp_code);

  /// Returns whether it is time to log that again.
  bool count_outdated_keys(std::string_view zone);

  void count_token(const std::string& name);

  /// Each live zone has a count of outdated keys from the start, so that an alert sees its first rise.
  void write(Exposition& out, std::span<const Zone> live_zones) const;

 private:
  static constexpr std::array<std::int64_t, 12> bucket_microseconds = {
      10, 25, 100, 250, 1'000, 2'500, 10'000, 25'000, 100'000, 250'000, 1'000'000, 5'000'000};

  struct RouteCounts {
    std::map<int, std::size_t> by_status;
    std::array<std::size_t, bucket_microseconds.size() + 1> by_bucket{};
    Clock::duration elapsed{};
  };
  /// The last two count allowed and provisional names.
  using ReasonCounts = std::array<std::size_t, reason_kinds.size() + 2>;
  using CommandCounts = std::map<std::tuple<std::string_view, bool, int>, std::size_t>;

  struct OutdatedKeys {
    std::size_t count = 0;
    Clock::time_point next_log;
  };

  struct alignas(64) Shard {
    mutable std::mutex mutex;
    std::map<std::string_view, RouteCounts> routes;
    std::map<std::string, std::size_t> tokens;
    CommandCounts commands;
    std::unordered_map<std::string, ReasonCounts, StringHash, std::equal_to<>> zones;
  };

  Shard& own_shard();
  void write_commands(Exposition& out, std::span<const Zone> zones) const;
  static void write_routes(const std::map<std::string_view, RouteCounts>& routes, Exposition& out);

  std::array<Shard, 64> shards_;
  mutable std::mutex outdated_mutex_;
  std::map<std::string, OutdatedKeys> outdated_;
};

}  // namespace idngate::ops
