#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/write.hpp>

#include "service/http/event_loop.hpp"
#include "service/http/request_reader.hpp"

namespace idngate::http {
namespace {

using namespace std::chrono_literals;
using Progress = RequestReader::Progress;

template <class Result>
using Operation = asio::awaitable<Result, Executor>;

constexpr auto tick_interval = 100ms;

// Closing with unread input resets the connection, which can destroy the response on its way.
constexpr auto linger_time = 1s;

// At shutdown, a request may be on its way on a connection that looks idle.
constexpr auto idle_grace = 500ms;

// A message up to this size is always taken, and its buffer is kept for the next one.
constexpr std::size_t small_message = std::size_t{16} << 10;

}  // namespace

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(EventLoop& loop, Socket socket)
      : loop_(loop), context_(loop.context_), socket_(std::move(socket)), answered_(socket_.get_executor()) {
    loop_.connections_.insert(this);
  }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() {
    hold(0);
    loop_.connections_.erase(this);
    --context_.statistics.open_connections;
  }

  static Operation<void> run(std::shared_ptr<Connection> self, bool is_surplus) {
    const bool is_open = self->context_.tls == nullptr || co_await self->handshake();
    if (is_open && is_surplus) {
      self->response_.fail(503, "The service has as many connections as it takes");
      co_await self->refuse();
    } else if (is_open) {
      co_await self->converse();
    }
  }

  void check_deadline(Clock::time_point now) {
    if (is_idle_ && context_.is_draining) deadline_ = std::min(deadline_, now + idle_grace);
    if (now < deadline_) return;
    has_timed_out_ = true;
    socket_.cancel(ignored_);
  }

 private:
  auto into_error() { return asio::redirect_error(asio::use_awaitable_t<Executor>(), error_); }

  void allow(Clock::duration time) {
    deadline_ = loop_.now_ + tick_interval + time;
    has_timed_out_ = is_idle_ = is_receiving_ = false;
  }

  Operation<bool> handshake() {
    const std::shared_ptr<SSL_CTX> current = context_.tls->context();
    SSL_CTX_up_ref(current.get());  // Asio takes over one reference.
    tls_ = std::make_unique<TlsLayer>(current.get(), socket_);
    allow(context_.limits.request_timeout);
    co_await tls_->stream.async_handshake(asio::ssl::stream_base::server, into_error());
    if (!error_) co_return true;
    context_.statistics.count(ConnectionFailure::tls_handshake);
    const long verdict = SSL_get_verify_result(tls_->stream.native_handle());
    context_.tls->note_failed_handshake(verdict != X509_V_OK ? X509_verify_cert_error_string(verdict)
                                                             : error_.message());
    if (has_timed_out_) co_return false;
    // In TLS 1.3 the client is already sending its request, and must still get to read the alert.
    allow(linger_time);
    co_await linger();
    co_return false;
  }

  /// Answers every whole request that has been read, sends those answers together, and then reads again. So a
  /// client that sends many requests at once costs one write for all of them.
  Operation<void> converse() {
    for (;;) {
      response_.route = Response().route;
      const Progress progress = reader_.read(unread_, response_);
      if (progress == Progress::failed || !hold_request()) co_return co_await refuse();
      if (progress == Progress::wants_continue) output_ += "HTTP/1.1 100 Continue\r\n\r\n";
      if (progress == Progress::complete) {
        if (!start_answer()) co_await answer_is_ready();
        const bool keep_alive = may_keep_alive();
        queue_response(keep_alive);
        if (!keep_alive) co_return co_await finish();
        if (has_room_for_more_answers()) continue;
      }
      if (!try_flush()) {
        co_await flush();
        if (error_) co_return;
      }
      if (progress == Progress::complete) continue;

      expect_input(progress);
      const asio::mutable_buffer room = make_room();
      const std::size_t size = co_await read_some(room);
      unread_ = {input_.data(), unread_.size() + size};
      if (error_) co_return co_await give_up_reading();
    }
  }

  /// True if the answer is ready at once, as that to a plain check is.
  bool start_answer() {
    is_receiving_ = false;
    reader_.request().arrived = Clock::now();
    response_.reset(200, Response().content_type);
    answering_ = context_.handler.answer(reader_.request(), response_, loop_);
    return answering_.start([this] { answered_.cancel(); });
  }

  bool may_keep_alive() {
    return reader_.request().keep_alive && !(context_.discourages_reuse && unread_.empty());
  }

  /// Pipelined answers go out together.
  bool has_room_for_more_answers() const { return output_.size() < small_message && large_body_.empty(); }

  /// A request's time runs from its first bytes, however slowly the rest comes.
  void expect_input(Progress progress) {
    const bool is_idle = progress == Progress::idle;
    if (!is_receiving_) allow(is_idle ? context_.limits.idle_timeout : context_.limits.request_timeout);
    is_idle_ = is_idle;
    is_receiving_ = !is_idle;
  }

  asio::mutable_buffer make_room() {
    if (!unread_.empty()) std::memmove(input_.data(), unread_.data(), unread_.size());
    return asio::buffer(input_) + unread_.size();
  }

  Operation<std::size_t> read_some(asio::mutable_buffer room) {
    return tls_ ? tls_->stream.async_read_some(room, into_error())
                : socket_.async_read_some(room, into_error());
  }

  Operation<void> give_up_reading() {
    if (is_idle_) co_return;
    context_.statistics.count(has_timed_out_ ? ConnectionFailure::request_timeout
                                             : ConnectionFailure::peer_gone);
    if (!has_timed_out_) co_return;
    response_.fail(408, "The request did not arrive in time");
    co_await refuse();
  }

  Operation<void> answer_is_ready() {
    deadline_ = Clock::time_point::max();
    is_idle_ = false;
    answered_.expires_at(Clock::time_point::max());
    return answered_.async_wait(into_error());
  }

  /// Counts this connection's large buffers against the server's limit. False if that is passed.
  bool hold(std::size_t bytes) {
    if (bytes <= small_message) bytes = 0;
    return bytes == held_ || context_.buffers.resize(std::exchange(held_, bytes), bytes);
  }

  bool hold_request() {
    if (hold(reader_.request().body.capacity())) return true;
    response_.fail(503, "The service has as many large requests as it takes");
    return false;
  }

  void queue_response(bool keep_alive) {
    answering_ = {};  // It holds the policy set.
    const Request& request = reader_.request();
    if (!hold(response_.body.size()))
      response_.fail(503, "The service has as many large responses as it takes");
    append_head(request, response_, loop_.date_, keep_alive, output_);
    if (request.method == "HEAD") response_.body.clear();
    if (response_.body.size() > small_message) {
      large_body_.swap(response_.body);
    } else {
      output_ += response_.body;
    }
    context_.handler.observe(response_, Clock::now() - request.arrived);
    if (response_.body.capacity() > small_message) std::string().swap(response_.body);
  }

  /// Nearly always the socket takes all at once, which saves a turn of the event loop.
  bool try_flush() {
    if (output_.empty()) return true;
    if (tls_ || !large_body_.empty()) return false;
    output_.erase(0, socket_.write_some(asio::buffer(output_), ignored_));
    if (output_.empty()) release_output();
    return output_.empty();
  }

  Operation<void> flush() {
    allow(context_.limits.request_timeout);
    // Asio writes 64 KiB at a time, and other connections get their turns between.
    const std::array<asio::const_buffer, 2> parts = {asio::buffer(output_), asio::buffer(large_body_)};
    Operation<std::size_t> writing = tls_ ? asio::async_write(tls_->stream, parts, into_error())
                                          : asio::async_write(socket_, parts, into_error());
    co_await std::move(writing);
    if (error_)
      context_.statistics.count(has_timed_out_ ? ConnectionFailure::write_timeout
                                               : ConnectionFailure::peer_gone);
    release_output();
  }

  void release_output() {
    std::string().swap(large_body_);
    output_.clear();
    if (output_.capacity() > 2 * small_message) output_.shrink_to_fit();
  }

  Operation<void> refuse() {
    reader_.request().arrived = Clock::now();
    std::string().swap(reader_.request().body);
    queue_response(/*keep_alive=*/false);
    co_await finish();
  }

  Operation<void> finish() {
    co_await flush();
    if (error_) co_return;
    allow(linger_time);
    if (tls_) co_await tls_->stream.async_shutdown(into_error());
    co_await linger();
  }

  /// Drops what the client still sends, until it closes or the time is up.
  Operation<void> linger() {
    socket_.shutdown(Socket::shutdown_send, ignored_);
    for (error_ = {}; !error_ && !has_timed_out_;)
      co_await socket_.async_read_some(asio::buffer(input_), into_error());
  }

  struct TlsLayer {
    TlsLayer(SSL_CTX* handle, Socket& socket) : context(handle), stream(socket, context) {}
    asio::ssl::context context;
    asio::ssl::stream<Socket&> stream;
  };

  EventLoop& loop_;
  ServerContext& context_;
  Socket socket_;
  std::unique_ptr<TlsLayer> tls_;
  ErrorCode error_;
  ErrorCode ignored_;

  Clock::time_point deadline_ = Clock::time_point::max();
  bool is_idle_ = false;
  bool is_receiving_ = false;
  bool has_timed_out_ = false;

  Timer answered_;  ///< Cancelled to wake the connection.

  RequestReader reader_{context_.limits.body_limit};
  Response response_;
  Task answering_;
  std::string output_;
  std::string large_body_;  ///< Follows `output_`. Copying it there would hold up other connections.
  std::size_t held_ = 0;
  std::string_view unread_;
  std::array<char, max_head_size + 1024> input_;
};

EventLoop::EventLoop(ServerContext& context) : context_(context) { tick(); }

void EventLoop::post(std::function<void()> work) { asio::post(io_, std::move(work)); }

void EventLoop::serve(Socket socket, bool is_surplus) {
  asio::post(io_, [this, accepted = std::move(socket), is_surplus]() mutable {
    ErrorCode ignored;
    accepted.set_option(asio::ip::tcp::no_delay(true), ignored);
    accepted.non_blocking(true, ignored);
    asio::co_spawn(io_.get_executor(),
                   Connection::run(std::make_shared<Connection>(*this, std::move(accepted)), is_surplus),
                   asio::detached);
  });
}

void EventLoop::tick() {
  now_ = Clock::now();
  const std::time_t seconds = std::time(nullptr);
  std::tm parts{};
  date_.resize(32);
  date_.resize(std::strftime(date_.data(), date_.size(), "%a, %d %b %Y %T GMT", gmtime_r(&seconds, &parts)));
  for (Connection* connection : connections_) connection->check_deadline(now_);
  timer_.expires_after(tick_interval);
  timer_.async_wait([this](ErrorCode error) {
    if (!error) tick();
  });
}

}  // namespace idngate::http
