#pragma once

#include <exception>
#include <optional>
#include <string_view>

#include "core/base/encoding.hpp"

struct XML_ParserStruct;

namespace idngate::xml {

/// The start of an element. Its views last for one call.
struct StartTag {
  std::string_view space;   ///< The namespace's URI.
  std::string_view name;    ///< Without a prefix.
  const char** attributes;  ///< Names and values in turn, and then null. A namespace ends in a line feed.

  /// By its local name. Empty if there is none.
  std::string_view attribute(std::string_view wanted) const;
};

/// Parses XML that comes in pieces. It reads UTF-8, UTF-16 and any declared encoding that ICU has. It throws
/// InputError if the XML is malformed, too deep or has a DOCTYPE, so no entity is ever expanded or fetched.
class Parser {
 public:
  explicit Parser(std::size_t max_depth = 64);
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;
  virtual ~Parser();

  /// The first piece must hold the declaration. Throws what the handlers throw.
  void feed(std::string_view piece, bool is_last);

  std::size_t line() const;

 protected:
  virtual void open(const StartTag& tag) = 0;
  virtual void close() = 0;
  virtual void add_text(std::string_view text) = 0;

  /// 1 in the root, also while it opens and closes.
  std::size_t depth() const { return depth_; }

 private:
  template <class Handle>
  static void guarded(void* self, Handle handle);
  void enter(std::string_view qualified_name, const char** attributes);
  void parse(std::string_view utf8, bool is_last);

  XML_ParserStruct* expat_;
  const std::size_t max_depth_;
  std::size_t depth_ = 0;
  std::size_t bytes_fed_ = 0;
  std::optional<Transcoder> transcoder_;
  std::exception_ptr failure_;
};

}  // namespace idngate::xml
