#include "core/base/digest.hpp"

#include <openssl/evp.h>
#include <openssl/sha.h>

#include <array>
#include <memory>
#include <stdexcept>
#include <utility>

namespace idngate {

std::string digest_of_pieces(const std::function<std::string_view()>& next_piece) {
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  bool is_working = context && EVP_DigestInit_ex(context.get(), EVP_sha256(), nullptr) == 1;
  for (std::string_view piece = next_piece(); is_working && !piece.empty(); piece = next_piece())
    is_working = EVP_DigestUpdate(context.get(), piece.data(), piece.size()) == 1;
  std::array<unsigned char, SHA256_DIGEST_LENGTH> sum{};
  if (!is_working || EVP_DigestFinal_ex(context.get(), sum.data(), nullptr) != 1)
    throw std::runtime_error("OpenSSL cannot compute SHA-256");
  std::string digits;
  for (const unsigned char byte : sum) {
    for (const int half : {byte >> 4, byte & 15}) digits += "0123456789abcdef"[half];
  }
  return digits;
}

std::string digest_of(std::string_view bytes) {
  return digest_of_pieces([&bytes] { return std::exchange(bytes, {}); });
}

std::string short_digest_of(std::string_view bytes) { return digest_of(bytes).substr(0, 12); }

}  // namespace idngate
