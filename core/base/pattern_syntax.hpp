#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace idngate {

/// A part of an RE2 pattern. RE2 does not show its own parse.
struct PatternToken {
  enum class Kind {
    literal,    ///< One code point.
    set,        ///< A class, a dot, or an escape that stands for several code points.
    assertion,  ///< It takes no text.
    flags,      ///< Such as (?i)
    open,       ///< With all up to the group's content, such as (?i:
    close,
    bar,
    repeat,
  };

  Kind kind;
  std::string_view text;
  char32_t code_point = 0;  ///< Of a literal.
};

/// Their texts together are the pattern, but for \Q and \E. A pattern that RE2 refuses gives some tokens too.
std::vector<PatternToken> tokens_of(std::string_view pattern);

}  // namespace idngate
