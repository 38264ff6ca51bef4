#include "service/ops/metrics.hpp"

#include <atomic>

namespace idngate::ops {
namespace {

template <std::size_t Size>
void add(std::array<std::size_t, Size>& sum, const std::array<std::size_t, Size>& part) {
  std::ranges::transform(sum, part, sum.begin(), std::plus<>());
}

}  // namespace

std::string seconds(std::chrono::duration<double> time) {
  std::array<char, 48> digits;
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), time.count(), std::chars_format::fixed).ptr};
}

Exposition& Exposition::family(std::string_view name, std::string_view help, std::string_view type) {
  name_ = name;
  if (type.empty()) type = name.ends_with("_total") ? "counter" : "gauge";
  append(out_, "# HELP ", name, ' ', help, "\n# TYPE ", name, ' ', type, '\n');
  return *this;
}

Exposition& Exposition::sample(std::string_view suffix, std::string_view value, std::string_view labels) {
  append(out_, name_, suffix, labels.empty() ? "" : concat('{', labels, '}'), ' ', value, '\n');
  return *this;
}

TrafficMetrics::Shard& TrafficMetrics::own_shard() {
  static std::atomic<std::size_t> threads_seen = 0;
  thread_local const std::size_t index = threads_seen++;
  return shards_[index % shards_.size()];
}

void TrafficMetrics::count_request(std::string_view route, int status, Clock::duration elapsed) {
  const auto* bucket = std::ranges::find_if(
      bucket_microseconds, [&](std::int64_t bound) { return elapsed <= std::chrono::microseconds(bound); });
  Shard& shard = own_shard();
  const std::scoped_lock lock(shard.mutex);
  RouteCounts& counts = shard.routes[route];
  ++counts.by_status[status];
  ++counts.by_bucket[static_cast<std::size_t>(bucket - bucket_microseconds.begin())];
  counts.elapsed += elapsed;
}

std::string label(std::string_view name, std::string_view value) {
  std::string out = concat(name, "=\"");
  for (const char c : value) append(out, c == '"' || c == '\\' ? "\\" : "", c);
  return out + '"';
}

void TrafficMetrics::count_token(const std::string& name) {
  Shard& shard = own_shard();
  const std::scoped_lock lock(shard.mutex);
  ++shard.tokens[name];
}

void TrafficMetrics::count_command(std::string_view action, bool is_first_round, int epp_code) {
  Shard& shard = own_shard();
  const std::scoped_lock lock(shard.mutex);
  ++shard.commands[{action, is_first_round, epp_code}];
}

bool TrafficMetrics::count_outdated_keys(std::string_view zone) {
  const std::scoped_lock lock(outdated_mutex_);
  OutdatedKeys& known = outdated_[std::string(zone)];
  ++known.count;
  if (Clock::now() < known.next_log) return false;
  known.next_log = Clock::now() + std::chrono::minutes(1);
  return true;
}

void TrafficMetrics::count_verdicts(std::span<const Verdict> verdicts, bool is_provisional) {
  Shard& shard = own_shard();
  const std::scoped_lock lock(shard.mutex);
  for (const Verdict& verdict : verdicts) {
    const std::string_view zone = verdict.zone != nullptr ? std::string_view(verdict.zone->name) : "(none)";
    auto counts = shard.zones.find(zone);
    if (counts == shard.zones.end()) counts = shard.zones.emplace(zone, ReasonCounts()).first;
    ++counts->second[verdict.allowed() ? reason_kinds.size() + (is_provisional ? 1 : 0)
                                       : static_cast<std::size_t>(verdict.reasons.front().code)];
  }
}

void TrafficMetrics::write(Exposition& out, std::span<const Zone> live_zones) const {
  std::map<std::string_view, RouteCounts> routes;
  std::map<std::string, ReasonCounts> zones;
  std::map<std::string, std::size_t> tokens;
  for (const Shard& shard : shards_) {
    const std::scoped_lock lock(shard.mutex);
    for (const auto& [name, count] : shard.tokens) tokens[name] += count;
    for (const auto& [zone, counts] : shard.zones) add(zones[zone], counts);
    for (const auto& [route, counts] : shard.routes) {
      RouteCounts& sum = routes[route];
      for (const auto& [status, count] : counts.by_status) sum.by_status[status] += count;
      add(sum.by_bucket, counts.by_bucket);
      sum.elapsed += counts.elapsed;
    }
  }
  out.family("idngate_verdicts_total", "Verdicts, by zone and first reason.");
  for (const auto& [zone, counts] : zones) {
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const std::string_view reason = i < reason_kinds.size()    ? reason_kinds[i].name
                                      : i == reason_kinds.size() ? "allowed"
                                                                 : "provisional";
      if (counts[i] != 0) out.sample(counts[i], concat("zone=\"", zone, "\",reason=\"", reason, '"'));
    }
  }
  write_routes(routes, out);
  write_commands(out, live_zones);
  out.family("idngate_token_requests_total", "Requests that needed a token and had one, by its name.");
  for (const auto& [name, count] : tokens) out.sample(count, label("token", name));
}

void TrafficMetrics::write_commands(Exposition& out, std::span<const Zone> zones) const {
  CommandCounts commands;
  for (const Shard& shard : shards_) {
    const std::scoped_lock lock(shard.mutex);
    for (const auto& [kind, count] : shard.commands) commands[kind] += count;
  }
  out.family("idngate_commands_total", "Rounds of /v1/command. Each command has one first round.");
  for (const auto& [kind, count] : commands) {
    const auto& [action, is_first_round, code] = kind;
    out.sample(count, concat(label("action", action), ',', label("round", is_first_round ? "first" : "later"),
                             ',', label("code", concat(code))));
  }

  std::map<std::string, std::size_t> outdated;
  for (const Zone& zone : zones) outdated[zone.name];
  const std::scoped_lock lock(outdated_mutex_);
  for (const auto& [zone, known] : outdated_) outdated[zone] = known.count;
  out.family("idngate_outdated_keys_total", "Commands and decisions that failed for a zone's keys.");
  for (const auto& [zone, count] : outdated) out.sample(count, label("zone", zone));
}

void TrafficMetrics::write_routes(const std::map<std::string_view, RouteCounts>& routes, Exposition& out) {
  out.family("idngate_http_requests_total", "Requests answered, by route and status.");
  for (const auto& [route, counts] : routes) {
    for (const auto& [status, count] : counts.by_status)
      out.sample(count, concat("route=\"", route, "\",status=\"", status, '"'));
  }
  out.family("idngate_http_request_duration_seconds",
             "Time from a request's last byte until its response is ready.", "histogram");
  for (const auto& [route, counts] : routes) {
    const std::string label = concat("route=\"", route, '"');
    std::size_t total = 0;
    for (std::size_t i = 0; i < counts.by_bucket.size(); ++i) {
      const std::string bound = i < bucket_microseconds.size()
                                    ? seconds(std::chrono::microseconds(bucket_microseconds[i]))
                                    : "+Inf";
      out.sample("_bucket", concat(total += counts.by_bucket[i]), concat(label, ",le=\"", bound, '"'));
    }
    out.sample("_sum", seconds(counts.elapsed), label).sample("_count", concat(total), label);
  }
}

}  // namespace idngate::ops
