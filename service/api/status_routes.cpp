#include "core/base/unicode.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/base/embedded.hpp"

namespace idngate::api {
namespace {

using ops::label;

/// A name that several zone files of a set use has the sum of their sizes, and the oldest of their times.
void write_list_metrics(const PolicySet& policies, ops::Exposition& out) {
  std::map<std::string, std::size_t> sizes;
  std::map<std::string, Moment> times;
  for (const Zone& zone : policies.zones()) {
    for (const lists::List& list : zone.policy->lists) {
      const std::string labels =
          concat(label("zone", zone.name), ',', label("list", list.is_reserved() ? "(reserved)" : list.name));
      sizes[labels] += list.content->size();
      if (list.effect != lists::Effect::claims || list.period.until <= current_moment()) continue;
      Moment& time = times.try_emplace(labels, Moment::latest).first->second;
      time = std::min(time, list.content->created);
    }
  }
  out.family("idngate_list_labels", "Labels or patterns in each list.");
  for (const auto& [labels, size] : sizes) out.sample(size, labels);
  out.family("idngate_list_age_seconds", "Time since a DNL was made, until its list has ended.");
  for (const auto& [labels, time] : times) {
    const std::chrono::milliseconds age(static_cast<std::int64_t>(current_moment()) -
                                        static_cast<std::int64_t>(time));
    out.sample("", ops::seconds(age), labels);
  }
}

void write_policy_metrics(const Call& call, ops::Exposition& out) {
  const ops::PolicyState& state = *call.policy_state;
  out.family("idngate_build_info", "The versions of the program and of its Unicode data.")
      .sample(1, concat(label("version", IDNGATE_VERSION), ',', label("unicode", unicode_version())));
  out.family("idngate_policy_info", "The policy revision that is live.")
      .sample(1, label("revision", call.policies().revision()));
  out.family("idngate_policy_reloads_total", "Loads of the policy directory, the one at start included.")
      .sample(state.successes, label("result", "success"))
      .sample(state.failures, label("result", "failure"));
  out.family("idngate_policy_last_reload_successful", "0 while the files on disk do not load.")
      .sample(state.errors.empty() ? 1 : 0);
  out.family("idngate_list_shrinks_total", "Times that a reload took more than a tenth of a list's labels.")
      .sample(state.shrunken_lists);
}

void write_load_metrics(const Services& services, ops::Exposition& out) {
  const http::Statistics& connections = services.connections;
  out.family("idngate_connections_open", "Connections that are open.").sample(connections.open_connections);
  out.family("idngate_connections_total", "Connections accepted.").sample(connections.accepted_connections);
  out.family("idngate_connection_failures_total", "Connections that were refused or broke off, by cause.");
  for (std::size_t i = 0; i < http::connection_failure_names.size(); ++i)
    out.sample(connections.failures[i], label("cause", http::connection_failure_names[i]));
  out.family("idngate_buffered_bytes", "Memory held by large requests and responses.")
      .sample(connections.buffered_bytes);
  out.family("idngate_queued_requests", "Requests that wait for a worker thread.")
      .sample(services.compute_queue.waiting(), label("queue", "compute"))
      .sample(services.store_queue.waiting() + (services.ledger != nullptr ? services.ledger->waiting() : 0),
              label("queue", "store"));
  out.family("idngate_token_file_last_load_successful", "0 while the token file does not load.")
      .sample(services.tokens.is_file_sound() ? 1 : 0);
  if (services.tls != nullptr) {
    out.family("idngate_tls_certificate_expiry_timestamp_seconds",
               "When the certificate in use, or its chain, expires.")
        .sample(static_cast<std::size_t>(services.tls->expiry()));
  }
  if (services.decision_log != nullptr) {
    out.family("idngate_decision_log_lost_total", "Verdicts that the decision log could not write.")
        .sample(services.decision_log->lost_lines());
  }
}

void write_store_metrics(const Call& call, ops::Exposition& out) {
  const ledger::Ledger& ledger = call.ledger();
  const ledger::Health& health = ledger.health();
  out.family("idngate_store_up", "Whether the store answers, and can be written if this replica writes.")
      .sample(health.is_up() && health.is_writable() ? 1 : 0);
  if (!ledger.is_read_only()) {
    out.family("idngate_store_writable", "Whether the last renewal of this replica's lease was written.")
        .sample(health.is_up() && health.is_writable() ? 1 : 0);
  }
  out.family("idngate_store_errors_total", "Requests that the store failed.")
      .sample(health.failed_requests());
  out.family("idngate_store_changed", "1 while the store has vanished, is another, or has gone back in time.")
      .sample(health.has_changed() ? 1 : 0);
  out.family("idngate_store_index_lag_seconds", "Time since the index was last known to be current.")
      .sample("", ops::seconds(health.index_lag()), "");
  out.family("idngate_store_names", "Held names in the index.").sample(ledger.names());
  out.family("idngate_store_foreign_zones", "Zones in which another replica has newer collision rules.")
      .sample(ledger.stale_zones());
  out.family("idngate_store_conflicts", "Held names that collide or whose table is gone, by zone.");
  for (const auto& [zone, count] : ledger.conflicts()) {
    if (call.policies().find(zone) != nullptr) out.sample(count, label("zone", zone));
  }
}

}  // namespace

Task show_health(Call& call) {
  co_return call.reply([](json::Writer& out) { out.field("status", "ok"); });
}

// A store that is down does not count: checks that need no store must go on.
Task show_readiness(Call& call) {
  if (!call.services.is_ready) throw http::Problem(503, "The service is shutting down");
  if (call.services.ledger != nullptr && !call.services.ledger->health().lasting_error().empty())
    throw http::Problem(
        503, "The service has never reached its store, for a cause that will not pass; its log names it");
  return show_health(call);
}

Task show_metrics(Call& call) {
  call.response.content_type = "text/plain; version=0.0.4; charset=utf-8";
  ops::Exposition out(call.response.body);
  call.services.traffic.write(out, call.policies().zones());
  write_policy_metrics(call, out);
  write_list_metrics(call.policies(), out);
  write_load_metrics(call.services, out);
  if (call.services.ledger != nullptr) write_store_metrics(call, out);
  co_return;
}

Task send_asset(Call& call) {
  const std::string_view path = call.request.path();
  call.response.body = embedded_file(concat("web", path == "/" ? "/index.html" : path));
  if (call.response.body.empty()) throw http::Problem(404, concat("The page has no file ", quote(path)));
  if (path == "/") call.response.content_type = "text/html; charset=utf-8";
  if (path.ends_with(".css")) call.response.content_type = "text/css; charset=utf-8";
  if (path.ends_with(".js")) call.response.content_type = "text/javascript; charset=utf-8";
  call.response.fields =
      "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
      "img-src data:; "
      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'\r\n"
      "X-Content-Type-Options: nosniff\r\nReferrer-Policy: no-referrer\r\nCache-Control: no-cache\r\n";
  co_return;
}

}  // namespace idngate::api
