#include <malloc.h>

#include <condition_variable>
#include <csignal>
#include <cstdlib>

#include "service/api/router.hpp"
#include "service/base/log.hpp"
#include "service/cli/inputs.hpp"

namespace idngate::cli {
namespace {

std::chrono::milliseconds duration_of(double seconds) {
  return std::chrono::round<std::chrono::milliseconds>(std::chrono::duration<double>(seconds));
}

/// Blocked before any thread starts, so that they reach only the one that waits for them.
sigset_t take_signals() {
  // A closed pipe or a file at its size limit is an error to report, not a reason to die.
  for (const int number : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(number, SIG_IGN));
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGTERM, SIGINT, SIGHUP, SIGUSR1}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

/// A batch needs about 1 MiB. By default glibc gives that back to the system each time, and the page faults
/// then cost more than the checks.
void keep_freed_memory() {
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs yet.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 4 << 20);
  // NOLINTEND(concurrency-mt-unsafe)
}

std::string token_from_environment() {
  const char* token = secure_getenv("IDNGATE_TOKEN");
  return token != nullptr ? token : "";
}

std::unique_ptr<http::Tls> make_tls(const ServeOptions& options) {
  if (options.tls_cert.empty()) {
    if (!options.tls_key.empty() || !options.tls_client_ca.empty())
      throw std::runtime_error("--tls-key and --tls-client-ca need --tls-cert");
    return nullptr;
  }
  return std::make_unique<http::Tls>(http::TlsFiles{
      options.tls_cert, options.tls_key.empty() ? options.tls_cert : options.tls_key, options.tls_client_ca});
}

std::unique_ptr<ledger::Ledger> make_ledger(const ServeOptions& options) {
  if (options.store.empty() && !options.store_id.empty())
    throw std::runtime_error("--store-id needs --store");
  if (options.store.empty() && options.read_only) throw std::runtime_error("--read-only needs --store");
  if (options.store.empty()) return nullptr;
  return std::make_unique<ledger::Ledger>(
      ledger::LedgerOptions{{options.store, duration_of(options.store_timeout), !options.read_only},
                            options.store_id,
                            options.max_queued,
                            options.read_only});
}

/// Ends the process when the time for shutting down is up, whatever a thread is still busy with: a long
/// reload, or a write to a log that nobody reads. No answered change is lost by that. The last of the time is
/// kept for the logs.
class Deadline {
 public:
  explicit Deadline(const ServeOptions& options)
      : end_(Clock::now() + duration_of(options.drain_delay + options.shutdown_timeout)),
        step_(duration_of(std::min(options.shutdown_timeout / 10, 0.1))),
        thread_([this](const std::stop_token& stop) {
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any().wait_until(lock, stop, end_ - step_ / 2, [] { return false; });
          if (!stop.stop_requested()) std::_Exit(exit_clean);
        }) {}

  Clock::time_point for_requests() const { return end_ - 3 * step_; }
  Clock::time_point for_log() const { return end_ - 2 * step_; }

 private:
  const Clock::time_point end_;
  const std::chrono::milliseconds step_;
  std::jthread thread_;
};

/// The parts of the running service, in the order in which they start.
class Application {
 public:
  explicit Application(const ServeOptions& options)
      : options_(options),
        threads_(options.threads != 0 ? options.threads : usable_cores()),
        tokens_(token_from_environment(), options.token_file),
        tls_(make_tls(options)),
        ledger_(make_ledger(options)),
        policies_(policy_directory(options.policies),
                  options.reload == "manual" ? ops::Reloading::manual : ops::Reloading::watch,
                  [this](std::shared_ptr<const PolicySet> loaded) {
                    return ledger_ ? ledger_->adopt(std::move(loaded)) : ledger::Rules{std::move(loaded)};
                  }),
        decision_log_(options.decision_log.empty()
                          ? nullptr
                          : std::make_unique<ops::DecisionLog>(options.decision_log)),
        services_{policies_,
                  tokens_,
                  options.require_token,
                  duration_of(options.commit_window),
                  ledger_.get(),
                  tls_.get(),
                  decision_log_.get(),
                  WorkQueue(threads_, options.max_queued),
                  WorkQueue(ledger_ ? options.store_threads : 0, options.max_queued),
                  WorkQueue(1, options.max_queued)} {
    if (options.require_token && tokens_.empty())
      throw std::runtime_error("--require-token needs IDNGATE_TOKEN or --token-file");
    if (ledger_) ledger_->start();
    malloc_trim(0);
    const http::Limits limits{options.max_connections, duration_of(options.idle_timeout),
                              duration_of(options.request_timeout), api::body_limit_of};
    if (!options.probe_listen.empty()) {
      probe_server_.emplace(options.probe_listen, 1, http::Limits{.connections = 64}, nullptr, probe_router_,
                            probe_statistics_);
      log::info(concat("probes are served on http://", probe_server_->address()));
    }
    server_.emplace(options.listen, threads_, limits, tls_.get(), router_, services_.connections);
    log::info(concat("listening on ", tls_ ? "https://" : "http://", server_->address(),
                     "; I/O threads: ", threads_));
  }
  Application(const Application&) = delete;
  Application& operator=(const Application&) = delete;

  ~Application() {
    server_->stop();
    probe_server_.reset();
    for (WorkQueue* queue : {&services_.compute_queue, &services_.store_queue, &services_.reload_queue})
      queue->stop();
    if (ledger_) ledger_->stop();
  }

  void run_until_stopped(const sigset_t& signals) {
    constexpr std::timespec refresh_interval{0, 500'000'000};
    for (int signal = 0; signal != SIGTERM && signal != SIGINT;
         signal = sigtimedwait(&signals, nullptr, &refresh_interval)) {
      tokens_.refresh();
      if (tls_) tls_->refresh();
      if (signal == SIGHUP) policies_.request_reload();
      if ((signal == SIGHUP || signal == SIGUSR1) && decision_log_) decision_log_->reopen();
    }
  }

  void shut_down(const Deadline& deadline) {
    log::info("shutting down");
    services_.is_ready = false;
    server_->discourage_reuse();
    std::this_thread::sleep_for(duration_of(options_.drain_delay));
    const auto patience =
        std::chrono::floor<std::chrono::milliseconds>(deadline.for_requests() - Clock::now());
    const std::size_t cut = server_->drain(std::max(patience, std::chrono::milliseconds(0)));
    if (cut != 0) log::warning(concat("connections that did not finish in time and are cut: ", cut));
    if (decision_log_) decision_log_->finish(deadline.for_log());
  }

 private:
  const ServeOptions& options_;
  unsigned threads_;
  ops::Tokens tokens_;
  std::unique_ptr<http::Tls> tls_;
  std::unique_ptr<ledger::Ledger> ledger_;
  ops::LivePolicies policies_;
  std::unique_ptr<ops::DecisionLog> decision_log_;
  api::Services services_;
  api::Router router_{services_, api::Router::Scope::everything};
  api::Router probe_router_{services_, api::Router::Scope::probes};
  http::Statistics probe_statistics_;
  std::optional<http::Server> probe_server_;
  std::optional<http::Server> server_;
};

}  // namespace

int serve(const ServeOptions& options) {
  keep_freed_memory();
  const sigset_t signals = take_signals();
  std::optional<Deadline> deadline;
  const log::Session log(options.log_format, options.log_level);
  try {
    Application application(options);
    application.run_until_stopped(signals);
    application.shut_down(deadline.emplace(options));
    return exit_clean;
  } catch (const std::exception& error) {
    for (const std::string_view line : split_lines(error.what())) log::error(line);
    return exit_error;
  }
}

}  // namespace idngate::cli
