#pragma once

#include <memory>
#include <string>
#include <unordered_set>

struct sqlite3;
struct sqlite3_stmt;

namespace idngate::cli {

/// A set of names in bounded memory: what does not fit goes to a temporary file.
class SeenNames {
 public:
  explicit SeenNames(std::size_t most_in_memory = 1'000'000) : most_in_memory_(most_in_memory) {}

  /// Whether the name is new. Throws std::runtime_error if the temporary file fails.
  bool insert(const std::string& name);

 private:
  void open_overflow();

  std::size_t most_in_memory_;
  std::unordered_set<std::string> in_memory_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> overflow_{nullptr, nullptr};
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> insert_{nullptr, nullptr};
};

}  // namespace idngate::cli
