#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>

#include <unordered_set>

#include "service/http/buffer_budget.hpp"
#include "service/http/server.hpp"

namespace idngate::http {

namespace asio = boost::asio;

// A concrete executor type saves a virtual call and a reference count in every operation.
using Executor = asio::io_context::executor_type;
using Socket = asio::basic_stream_socket<asio::ip::tcp, Executor>;
using Timer = asio::basic_waitable_timer<Clock, asio::wait_traits<Clock>, Executor>;
using ErrorCode = boost::system::error_code;

/// What all connections of a server share.
struct ServerContext {
  Limits limits;
  const Tls* tls;
  Handler& handler;
  Statistics& statistics;
  BufferBudget buffers{limits.buffered_bytes, statistics.buffered_bytes};
  std::atomic<bool> discourages_reuse = false;
  std::atomic<bool> is_draining = false;
};

class Connection;

/// One thread's connections. One timer watches all their deadlines, since a timer for each operation would
/// cost more than a check.
class EventLoop final : public Loop {
 public:
  explicit EventLoop(ServerContext& context);

  asio::io_context& io() { return io_; }
  void post(std::function<void()> work) override;

  /// Takes over a socket of this loop, from any thread. A surplus one only gets a 503.
  void serve(Socket socket, bool is_surplus);

 private:
  friend class Connection;

  void tick();

  ServerContext& context_;
  std::unordered_set<Connection*> connections_;
  Clock::time_point now_;  ///< As of the last tick.
  std::string date_;
  asio::io_context io_{1};
  Timer timer_{io_.get_executor()};
};

}  // namespace idngate::http
