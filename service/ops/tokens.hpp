#pragma once

#include <array>
#include <bitset>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "service/base/guarded.hpp"

namespace idngate::ops {

enum class Scope { check, read, write, reload };
constexpr std::array<std::string_view, 4> token_scope_words = {"check", "read", "write", "reload"};

/// Whose a token is, and what it allows.
struct Grant {
  std::string name;
  std::bitset<token_scope_words.size()> scopes{~0U};

  bool allows(Scope scope) const { return scopes[static_cast<std::size_t>(scope)]; }
  bool operator==(const Grant&) const = default;
};

/// The bearer tokens that are accepted: a fixed one, and one for each line of a file.
class Tokens {
 public:
  /// Either may be empty. Throws std::runtime_error if the file cannot be used.
  Tokens(std::string fixed, std::string file);

  /// Takes up a changed file. If it cannot be read, it logs why and keeps the old tokens.
  void refresh();

  bool empty() const { return entries_.get()->empty(); }

  /// Takes the value of an Authorization field. Its time does not depend on how much of a token is right.
  [[nodiscard]] std::optional<Grant> grant_of(std::string_view authorization) const;

 private:
  struct Entry {
    std::string digest;  ///< Digests have one length, so comparing them does not tell a token's.
    Grant grant;

    bool operator==(const Entry&) const = default;
  };
  using Entries = std::shared_ptr<const std::vector<Entry>>;

  Entries read() const;

  std::string fixed_;
  std::string file_;
  std::string last_error_;
  Guarded<Entries> entries_;
};

}  // namespace idngate::ops
