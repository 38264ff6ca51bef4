#pragma once

#include <istream>
#include <optional>
#include <vector>

#include "core/base/encoding.hpp"

namespace idngate::portfolio {

/// The lines of a stream of any length, in UTF-8. Throws InputError.
class Lines {
 public:
  /// A byte-order mark overrules `encoding`. With neither, bytes pass as they are.
  Lines(std::istream& input, const std::string& encoding);

  /// The view lasts until the next call.
  std::optional<std::string_view> next();

  /// Of the line that next() gave last.
  std::size_t number() const { return number_; }

  /// The first lines, to tell the format by. Only before the first next().
  std::vector<std::string_view> preview() const;

 private:
  void read_more();
  std::string read_piece();

  std::istream& input_;
  std::optional<Transcoder> transcoder_;
  std::string text_;
  std::size_t offset_ = 0;
  std::size_t number_ = 0;
  bool is_exhausted_ = false;
};

}  // namespace idngate::portfolio
