#include "service/http/tls.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509.h>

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

std::time_t to_time(const ASN1_TIME* time) {
  std::tm parts{};
  return ASN1_TIME_to_tm(time, &parts) == 1 ? timegm(&parts) : 0;
}

/// A root in the chain does not count, since clients go by their own copy.
std::time_t expiry_of(SSL_CTX* context) {
  std::time_t expiry = to_time(X509_get0_notAfter(SSL_CTX_get0_certificate(context)));
  STACK_OF(X509)* chain = nullptr;
  SSL_CTX_get0_chain_certs(context, &chain);
  for (int i = 0; i < sk_X509_num(chain); ++i) {
    X509* issuer = sk_X509_value(chain, i);
    if (X509_self_signed(issuer, 0) != 1) expiry = std::min(expiry, to_time(X509_get0_notAfter(issuer)));
  }
  return expiry;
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
    // Without this, an intermediate is trusted only together with its root.
    X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(raw), X509_V_FLAG_PARTIAL_CHAIN);
    // OpenSSL refuses to resume a verified session without one.
    constexpr std::array<unsigned char, 3> session_context = {'i', 'd', 'n'};
    SSL_CTX_set_session_id_context(raw, session_context.data(), session_context.size());
  }
  const std::time_t now = std::time(nullptr);
  const std::time_t start = to_time(X509_get0_notBefore(SSL_CTX_get0_certificate(raw)));
  const std::time_t expiry = expiry_of(raw);
  if (now < start || now > expiry) {
    const std::string fault = concat("the TLS certificate in ", files_.certificate,
                                     now < start ? " is not valid yet" : " has expired");
    if (now < start) retry_at_ = start;
    if (now <= expiry_) throw std::runtime_error(fault);
    log::error(fault);  // There is no better one to keep.
  }
  expiry_ = expiry;
  context_.exchange(context);
}

void Tls::note_failed_handshake(std::string_view cause) const {
  const std::time_t now = std::time(nullptr);
  if (std::time_t next = next_complaint_;
      now >= next && next_complaint_.compare_exchange_strong(next, now + 10))
    log::warning(concat("a TLS handshake failed: ", cause, "; others in the next 10 s are only counted"));
}

void Tls::refresh() {
  const std::string digest = digest_of_files();
  const bool has_become_valid = retry_at_ != 0 && std::time(nullptr) >= retry_at_;
  if (std::exchange(digest_, digest) == digest && !has_become_valid) return;
  retry_at_ = 0;
  try {
    load();
    log::info("renewed TLS files are in use");
  } catch (const std::runtime_error& error) {
    log::error(concat(error.what(), "; the previous files stay in use"));
  }
}

}  // namespace idngate::http
