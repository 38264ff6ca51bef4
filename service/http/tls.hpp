#pragma once

#include <atomic>
#include <ctime>
#include <memory>
#include <string>

#include "service/base/guarded.hpp"

struct ssl_ctx_st;

namespace idngate::http {

struct TlsFiles {
  std::string certificate;  ///< With its chain.
  std::string key;
  std::string client_ca;  ///< If set, a client must show a certificate that one of these has signed.
};

/// The certificates that new connections get.
class Tls {
 public:
  /// Throws std::runtime_error if the files cannot be used.
  explicit Tls(TlsFiles files);

  /// Takes up renewed files. If they cannot be used, it logs why and keeps the old ones.
  void refresh();

  std::shared_ptr<ssl_ctx_st> context() const { return context_.get(); }

  /// The first end of validity in the chain in use.
  std::time_t expiry() const { return expiry_; }

  /// Logs the cause, at most once in ten seconds.
  void note_failed_handshake(std::string_view cause) const;

 private:
  std::string digest_of_files() const;
  void load();

  TlsFiles files_;
  std::string digest_;
  std::atomic<std::time_t> expiry_ = 0;
  std::time_t retry_at_ = 0;  ///< When a certificate that is not valid yet will be.
  mutable std::atomic<std::time_t> next_complaint_ = 0;
  Guarded<std::shared_ptr<ssl_ctx_st>> context_;
};

}  // namespace idngate::http
