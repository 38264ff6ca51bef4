#include "service/ops/tokens.hpp"

#include <openssl/crypto.h>

#include "core/base/diagnostics.hpp"
#include "core/base/digest.hpp"
#include "core/base/encoding.hpp"
#include "core/base/text.hpp"
#include "core/policy/files.hpp"
#include "service/base/log.hpp"

namespace idngate::ops {

Tokens::Tokens(std::string fixed, std::string file) : fixed_(std::move(fixed)), file_(std::move(file)) {
  digests_.exchange(read());
}

// Digests have one length, so comparing them does not tell a token's.
std::vector<std::string> Tokens::read() const {
  std::vector<std::string> digests;
  if (!trim(fixed_).empty()) digests.push_back(digest_of(trim(fixed_)));
  if (file_.empty()) return digests;
  try {
    const std::string text = decode_saved_text(read_file(file_));
    // An empty file is more likely one that is being saved than a wish to lock everyone out.
    if (trim(text).empty()) throw InputError(0, "it is empty");
    for (const std::string_view line : split_lines(text)) {
      if (!trim(line).empty() && !trim(line).starts_with('#')) digests.push_back(digest_of(trim(line)));
    }
  } catch (const InputError& error) {
    throw std::runtime_error(concat("cannot use the token file ", file_, ": ", error.what()));
  }
  return digests;
}

void Tokens::refresh() {
  try {
    const std::vector<std::string> digests = read();
    last_error_.clear();
    if (digests_.exchange(digests) != digests)
      log::info(concat("the token file has changed; tokens now accepted: ", digests.size()));
  } catch (const std::runtime_error& error) {
    if (std::exchange(last_error_, error.what()) != error.what())
      log::error(concat(error.what(), "; the previous tokens stay in use"));
  }
}

bool Tokens::accepts(std::string_view authorization) const {
  constexpr std::string_view scheme = "Bearer ";
  if (!starts_ignoring_case(authorization, scheme)) return false;
  const std::string offered = digest_of(trim(authorization.substr(scheme.size())));
  bool is_known = false;
  for (const std::string& digest : digests_.get())
    is_known |= CRYPTO_memcmp(digest.data(), offered.data(), offered.size()) == 0;
  return is_known;
}

}  // namespace idngate::ops
