#pragma once

#include <functional>
#include <string>
#include <vector>

namespace idngate::input {

/// Parses a stream of JSON values, and tells of each part with its path. Throws InputError.
class JsonEvents {
 public:
  /// Gives the next piece of text, and an empty one at the end.
  using NextPiece = std::function<std::string_view()>;

  explicit JsonEvents(NextPiece next_piece) : next_piece_(std::move(next_piece)) {}
  virtual ~JsonEvents() = default;

  /// Whether a further value follows at the top.
  bool has_value();
  void parse_value();

 protected:
  enum class Kind { object, array, string, number, other };

  /// The keys from the top to this value. An item of an array has an empty one.
  const std::vector<std::string>& path() const { return path_; }
  std::size_t line() const { return line_; }

  /// Only a string and a number have text.
  virtual void begin(Kind kind, std::string_view text) = 0;
  virtual void end(Kind kind) = 0;

  /// After an item of an array: lets a comma be missing or left over, as in a list that people edit.
  void mend_comma();

 private:
  class Iterator;
  class Handler;

  bool has_more();
  char peek() const { return inserted_ != 0 ? inserted_ : rest_.front(); }
  void skip();
  void skip_spaces();

  NextPiece next_piece_;
  std::string_view rest_;
  char inserted_ = 0;
  std::size_t line_ = 1;
  std::size_t bytes_since_event_ = 0;
  std::vector<std::string> path_;
};

}  // namespace idngate::input
