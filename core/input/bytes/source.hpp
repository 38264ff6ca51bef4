#pragma once

#include <functional>
#include <istream>
#include <memory>
#include <string>

/// The one way in for files of names and labels: bytes, then rows, then records. All of it streams, and all
/// of it throws InputError.
namespace idngate::input {

/// Bytes that come in pieces, of which the first can be looked at beforehand.
class Source {
 public:
  /// Fills the start of a buffer, and returns how much. 0 is the end.
  using Fill = std::function<std::size_t(char* buffer, std::size_t size)>;

  static constexpr std::size_t piece_size = std::size_t{64} << 10;

  explicit Source(Fill fill);

  /// The first piece. Only before next().
  std::string_view peek() const { return piece_; }

  /// Whole pieces, then a shorter one, then empty ones. The view lasts until the next call.
  std::string_view next();

  /// All that is left.
  std::string rest(std::size_t most, std::string_view what);

 private:
  void refill();

  Fill fill_;
  std::string piece_;
  bool is_first_ = true;
};

/// These two only point to what they read.
Source source_of(std::istream& stream);
Source source_of(std::string_view bytes);

}  // namespace idngate::input
