#pragma once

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

 private:
  std::string digest_of_files() const;
  void load();

  TlsFiles files_;
  std::string digest_;
  Guarded<std::shared_ptr<ssl_ctx_st>> context_;
};

}  // namespace idngate::http
