#include "service/http/tls.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <array>
#include <system_error>

#include "core/base/diagnostics.hpp"
#include "core/base/digest.hpp"
#include "core/base/text.hpp"
#include "core/policy/files.hpp"
#include "service/base/log.hpp"

namespace idngate::http {
namespace {

void require(bool succeeded, std::string_view what, const std::string& file) {
  if (succeeded) return;
  const unsigned long code = ERR_get_error();
  const char* reason = ERR_reason_error_string(code);
  ERR_clear_error();
  throw std::runtime_error(
      concat("cannot use ", file, " as the TLS ", what, ": ",
             reason != nullptr ? reason : std::generic_category().message(ERR_GET_REASON(code))));
}

}  // namespace

Tls::Tls(TlsFiles files) : files_(std::move(files)), digest_(digest_of_files()) { load(); }

std::string Tls::digest_of_files() const {
  std::string digests;
  for (const std::string& path : {files_.certificate, files_.key, files_.client_ca}) {
    try {
      digests += path.empty() ? "" : digest_of_file(path);
    } catch (const InputError& error) {
      digests += error.what();
    }
  }
  return digests;
}

void Tls::load() {
  const std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  SSL_CTX* raw = context.get();
  if (raw == nullptr) throw std::bad_alloc();
  SSL_CTX_set_min_proto_version(raw, TLS1_2_VERSION);
  SSL_CTX_set_options(raw, SSL_OP_NO_RENEGOTIATION);
  // Without this, a key with a passphrase would wait for someone to type it.
  SSL_CTX_set_default_passwd_cb(raw, [](char*, int, int, void*) { return 0; });
  require(SSL_CTX_use_certificate_chain_file(raw, files_.certificate.c_str()) == 1, "certificate",
          files_.certificate);
  require(SSL_CTX_use_PrivateKey_file(raw, files_.key.c_str(), SSL_FILETYPE_PEM) == 1 &&
              SSL_CTX_check_private_key(raw) == 1,
          "key", files_.key);
  if (!files_.client_ca.empty()) {
    require(SSL_CTX_load_verify_file(raw, files_.client_ca.c_str()) == 1, "client CA", files_.client_ca);
    SSL_CTX_set_client_CA_list(raw, SSL_load_client_CA_file(files_.client_ca.c_str()));
    SSL_CTX_set_verify(raw, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
    // OpenSSL refuses to resume a verified session without one.
    constexpr std::array<unsigned char, 3> session_context = {'i', 'd', 'n'};
    SSL_CTX_set_session_id_context(raw, session_context.data(), session_context.size());
  }
  context_.exchange(context);
}

void Tls::refresh() {
  const std::string digest = digest_of_files();
  if (std::exchange(digest_, digest) == digest) return;
  try {
    load();
    log::info("renewed TLS files are in use");
  } catch (const std::runtime_error& error) {
    log::error(concat(error.what(), "; the previous files stay in use"));
  }
}

}  // namespace idngate::http
