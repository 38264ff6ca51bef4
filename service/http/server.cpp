#include "service/http/server.hpp"

#include <boost/asio/post.hpp>
#include <sys/resource.h>

#include <deque>
#include <thread>

#include "core/base/text.hpp"
#include "service/base/log.hpp"
#include "service/http/event_loop.hpp"

namespace idngate::http {
namespace {

using namespace std::chrono_literals;
using asio::ip::tcp;

/// Leaves descriptors for policy files, the store and the 503s of surplus connections.
std::size_t connections_that_fit(std::size_t wanted, unsigned threads) {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return wanted;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
  const std::size_t reserve = std::min<std::size_t>(limit.rlim_max / 2, 128 + 3 * std::size_t{threads});
  const std::size_t fit = limit.rlim_max - reserve;
  if (fit < wanted)
    log::warning(concat("the limit on open files leaves room for only ", fit, " connections"));
  return std::min(fit, wanted);
}

}  // namespace

std::pair<std::string, std::string> split_address(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  if (colon == 0 || colon == std::string::npos || !parse_number<std::uint16_t>(address.substr(colon + 1))) {
    throw std::runtime_error(concat(quote(address), " is not an address like 127.0.0.1:8080 or [::1]:8080"));
  }
  const std::size_t bracket = address.starts_with('[') && address[colon - 1] == ']' ? 1 : 0;
  return {address.substr(bracket, colon - 2 * bracket), address.substr(colon + 1)};
}

class Server::State {
 public:
  State(const std::string& address, unsigned threads, const Limits& limits, const Tls* tls, Handler& handler,
        Statistics& statistics)
      : context{limits, tls, handler, statistics}, loops_(make_loops(context, threads)) {
    context.limits.connections = connections_that_fit(limits.connections, threads);
    listen(address);
    accept_waiting();
    for (EventLoop& loop : loops_) threads_.emplace_back([&loop] { loop.io().run(); });
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { stop(); }

  void close_listener() {
    asio::post(acceptor_.get_executor(), [this] {
      // The system has accepted these already, and their clients may have sent a request.
      accept_waiting();
      ErrorCode ignored;
      acceptor_.close(ignored);
      is_listening = false;
    });
  }

  void stop() {
    for (EventLoop& loop : loops_) loop.io().stop();
    threads_.clear();
  }

  ServerContext context;
  tcp::endpoint endpoint;
  std::atomic<bool> is_listening = true;

 private:
  static std::deque<EventLoop> make_loops(ServerContext& shared, unsigned count) {
    std::deque<EventLoop> loops;
    while (loops.size() < count) loops.emplace_back(shared);
    return loops;
  }

  void listen(const std::string& address) {
    const auto [host, port] = split_address(address);
    try {
      endpoint = tcp::resolver(loops_.front().io())
                     .resolve(host, port, tcp::resolver::numeric_service)
                     .begin()
                     ->endpoint();
      acceptor_.open(endpoint.protocol());
      acceptor_.set_option(tcp::acceptor::reuse_address(true));
      acceptor_.bind(endpoint);
      acceptor_.listen();
      acceptor_.non_blocking(true);
      endpoint = acceptor_.local_endpoint();
    } catch (const boost::system::system_error& error) {
      throw std::runtime_error(concat("cannot listen on ", address, ": ", error.code().message()));
    }
  }

  void accept_waiting() {
    const auto again = [this](ErrorCode error) {
      if (!error && acceptor_.is_open()) accept_waiting();
    };
    Statistics& statistics = context.statistics;
    ErrorCode error;
    while (!error || error == asio::error::connection_aborted) {
      EventLoop& loop = loops_[statistics.accepted_connections % loops_.size()];
      Socket socket = acceptor_.accept(loop.io(), error);
      if (error) continue;
      ++statistics.accepted_connections;
      const bool is_surplus = ++statistics.open_connections > context.limits.connections;
      if (is_surplus) statistics.count(ConnectionFailure::over_capacity);
      loop.serve(std::move(socket), is_surplus);
    }
    if (error == asio::error::would_block) return acceptor_.async_wait(tcp::acceptor::wait_read, again);

    // Out of descriptors. The connection waits in the backlog, and trying again at once would spin.
    statistics.count(ConnectionFailure::accept_failed);
    if (Clock::now() >= next_complaint_) {
      log::error(concat("cannot accept connections: ", error.message()));
      next_complaint_ = Clock::now() + 10s;
    }
    pause_.expires_after(50ms);
    pause_.async_wait(again);
  }

  std::deque<EventLoop> loops_;
  asio::basic_socket_acceptor<tcp, Executor> acceptor_{loops_.front().io().get_executor()};
  Timer pause_{acceptor_.get_executor()};
  Clock::time_point next_complaint_;
  std::vector<std::jthread> threads_;
};

Server::Server(const std::string& address, unsigned threads, const Limits& limits, const Tls* tls,
               Handler& handler, Statistics& statistics)
    : state_(std::make_unique<State>(address, threads, limits, tls, handler, statistics)) {}

Server::~Server() = default;

std::string Server::address() const {
  const std::string host = state_->endpoint.address().to_string();
  return concat(state_->endpoint.address().is_v6() ? concat('[', host, ']') : host, ':',
                state_->endpoint.port());
}

void Server::discourage_reuse() { state_->context.discourages_reuse = true; }

std::size_t Server::drain(Clock::duration timeout) {
  const Clock::time_point deadline = Clock::now() + timeout;
  const std::atomic<std::size_t>& open = state_->context.statistics.open_connections;
  discourage_reuse();
  state_->context.is_draining = true;
  state_->close_listener();
  while ((state_->is_listening || open != 0) && Clock::now() < deadline) std::this_thread::sleep_for(5ms);
  return open;
}

void Server::stop() { state_->stop(); }

}  // namespace idngate::http
