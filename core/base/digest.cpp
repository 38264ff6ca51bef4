#include "core/base/digest.hpp"

#include <openssl/sha.h>

#include <array>
#include <stdexcept>

namespace idngate {

std::string digest_of(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> sum;
  if (SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), sum.data()) == nullptr) {
    throw std::runtime_error("OpenSSL cannot compute SHA-256");
  }
  std::string digits;
  for (const unsigned char byte : sum) {
    for (const int half : {byte >> 4, byte & 15}) digits += "0123456789abcdef"[half];
  }
  return digits;
}

std::string short_digest_of(std::string_view bytes) { return digest_of(bytes).substr(0, 12); }

}  // namespace idngate
