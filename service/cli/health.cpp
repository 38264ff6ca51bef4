#include <openssl/ssl.h>
#include <unistd.h>

#include <csignal>

#include "core/base/text.hpp"
#include "service/cli/commands.hpp"
#include "service/cli/terminal.hpp"
#include "service/http/server.hpp"

namespace idngate::cli {
namespace {

constexpr unsigned timeout_seconds = 3;

/// A service that listens everywhere is asked on loopback.
std::string reachable(const std::string& address) {
  const auto [host, port] = http::split_address(address);
  if (host == "0.0.0.0") return concat("127.0.0.1:", port);
  return host == "::" ? concat("[::1]:", port) : address;
}

}  // namespace

int health(const HealthOptions& options) {
  const bool has_probe_address = !options.probe_listen.empty();
  const std::string address = reachable(has_probe_address ? options.probe_listen : options.listen);
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGALRM, [](int) { _exit(exit_found); }));
  alarm(timeout_seconds);

  // The certificate is not verified: nothing secret is sent, and it is made out to the public name.
  const std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  const bool uses_tls = !has_probe_address && !options.tls_cert.empty();
  const std::unique_ptr<BIO, void (*)(BIO*)> stream(
      uses_tls ? BIO_new_ssl_connect(context.get()) : BIO_new(BIO_s_connect()), BIO_free_all);
  BIO_set_conn_hostname(stream.get(), address.c_str());

  std::string status;
  if (BIO_puts(stream.get(), "GET /readyz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n") > 0) {
    for (char c = 0; BIO_read(stream.get(), &c, 1) == 1 && c != '\r';) status += c;
  }
  const bool is_ready = status.starts_with("HTTP/1.1 200");
  if (options.format == "json") {
    print_json([&](json::Writer& out) {
      out.field("ready", is_ready);
      out.field("address", address);
    });
  } else if (is_ready) {
    print("ready\n");
  }
  if (is_ready) return exit_clean;
  tell(concat("not ready: ", address,
              status.empty() ? " does not answer" : concat(" answers ", quote(status))));
  return exit_found;
}

}  // namespace idngate::cli
