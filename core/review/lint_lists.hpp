#pragma once

#include <set>
#include <string>

#include "core/base/diagnostics.hpp"
#include "core/policy/policy.hpp"

namespace idngate::review {

/// The part of `lint` that is about lists and patterns. It says each thing once, however many zones share it.
class ListLinter {
 public:
  explicit ListLinter(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  void lint(const Policy& policy, Moment now);

 private:
  void note_once(const std::string& file, const std::string& message);
  void note_ascii_classes(const Patterns& patterns, const std::string& file);
  void warn_of_word_patterns(const Patterns& patterns, const Policy& policy, const std::string& file);

  Diagnostics& diagnostics_;
  std::set<std::string> said_;
};

}  // namespace idngate::review
