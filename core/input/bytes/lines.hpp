#pragma once

#include <optional>
#include <vector>

#include "core/base/encoding.hpp"
#include "core/input/bytes/source.hpp"

namespace idngate::input {

/// The lines of a stream of any length, in UTF-8. Throws InputError.
class Lines {
 public:
  /// A byte-order mark overrules `encoding`. With neither, bytes pass as they are.
  Lines(Source source, const std::string& encoding);

  /// The view lasts until the next call.
  std::optional<std::string_view> next();

  /// For a format that knows no lines, instead of next(). Empty at the end.
  std::string_view next_piece();

  /// Of the line that next() gave last.
  std::size_t number() const { return number_; }

  /// False if the file ends in that line.
  bool has_line_end() const { return has_line_end_; }

  /// The first lines, to tell the format by. Only before the first next().
  std::vector<std::string_view> preview() const;

 private:
  void read_more();
  void decode(std::string_view piece);

  Source source_;
  std::optional<Transcoder> transcoder_;
  std::string encoding_;
  std::string text_;
  std::size_t offset_ = 0;
  std::size_t number_ = 0;
  bool has_line_end_ = true;
  bool is_exhausted_ = false;
};

}  // namespace idngate::input
