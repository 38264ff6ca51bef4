#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace idngate {

/// RE2 patterns, each for a whole decoded label in UTF-8. Matching takes linear time. Safe to share between
/// threads.
class Patterns {
  struct Automata;

 public:
  class Builder {
   public:
    Builder();

    /// Returns why RE2 does not take the pattern, or nothing if it does.
    std::string add(const std::string& pattern);

    /// Of all that were added, in RE2's instructions.
    std::size_t size() const { return size_; }

    Patterns finish() &&;

   private:
    std::shared_ptr<Automata> automata_;
    std::size_t size_ = 0;
  };

  const std::vector<std::string>& all() const;
  bool empty() const { return !automata_; }

  bool matches(std::size_t index, std::string_view text) const;
  bool any_matches(std::string_view text) const;

 private:
  std::shared_ptr<const Automata> automata_;
};

}  // namespace idngate
