#pragma once

#include <string>
#include <vector>

#include "service/base/guarded.hpp"

namespace idngate::ops {

/// The bearer tokens that are accepted: a fixed one, and one for each line of a file.
class Tokens {
 public:
  /// Either may be empty. Throws std::runtime_error if the file cannot be used.
  Tokens(std::string fixed, std::string file);

  /// Takes up a changed file. If it cannot be read, it logs why and keeps the old tokens.
  void refresh();

  bool empty() const { return digests_.get().empty(); }

  /// Takes the value of an Authorization field. Its time does not depend on how much of a token is right.
  [[nodiscard]] bool accepts(std::string_view authorization) const;

 private:
  std::vector<std::string> read() const;

  std::string fixed_;
  std::string file_;
  std::string last_error_;
  Guarded<std::vector<std::string>> digests_;
};

}  // namespace idngate::ops
