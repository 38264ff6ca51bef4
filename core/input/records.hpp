#pragma once

#include "core/input/layout.hpp"

namespace idngate::input {

struct ReadOptions {
  FormatOptions format;  ///< Its zone also completes bare labels.
  LayoutOptions columns;

  /// Whether a name has not come before, for a format in which each comes many times.
  std::function<bool(const std::string&)> is_new = [](const std::string&) { return true; };
};

/// Streams the names in a file of any format. A fault can show at the very end, so a caller that frees names
/// must wait until this returns. A file without names is an error.
Facts read_records(Source source, ReadOptions options, const std::function<void(Record&)>& take);

}  // namespace idngate::input
