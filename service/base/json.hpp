#pragma once

#include <concepts>
#include <cstring>
#include <string>
#include <string_view>

#include "core/base/text.hpp"

namespace idngate::json {

/// ASCII that is known to need no escaping, such as an ACE name.
struct Plain {
  std::string_view text;
};

/// Code points that are known to have no control character, quote or backslash, such as a valid label.
struct PlainCodePoints {
  std::u32string_view text;
};

/// Whether text is printable ASCII without a quote or a backslash, and so stands in JSON as it is.
bool is_plain(std::string_view text);

/// Appends one JSON value and a line end to a string. It builds no tree, which would cost more than the check
/// that it reports. The string must be left alone while the writer lives.
class Writer {
 public:
  explicit Writer(std::string& out) : out_(out), next_(out.data() + out.size()), end_(next_) {}
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  ~Writer();

  /// Ill-formed UTF-8 becomes U+FFFD.
  void value(std::string_view text);
  void value(const char* text) { value(std::string_view(text)); }
  void value(Plain plain) { put_quoted(plain.text, ','); }
  void value(PlainCodePoints plain);
  void value(std::nullptr_t) { put("null,"); }
  void value(bool truth) { truth ? put("true,") : put("false,"); }

  template <std::integral Number>
  void value(Number number) {
    constexpr std::size_t most_digits = 20;
    make_room(most_digits + 1);
    next_ = std::to_chars(next_, end_, number).ptr;
    *next_++ = ',';
  }

  /// Begins a member of an object. The name needs no escaping.
  [[gnu::always_inline]] Writer& key(std::string_view name) {
    put_quoted(name, ':');
    return *this;
  }

  /// The same for a name that may need it.
  Writer& any_key(std::string_view name) {
    value(name);
    next_[-1] = ':';
    return *this;
  }

  /// A string that holds the JSON of what `write_value` writes, such as "{\"a\":1}". That JSON is ASCII, and
  /// so passes through a database of any encoding. It cannot have a further such string in it.
  template <class WriteValue>
  void nested(WriteValue write_value) {
    put("\"");
    is_nested_ = true;
    write_value();
    is_nested_ = false;
    close("\",");
  }

  template <class Value>
  [[gnu::always_inline]] void field(std::string_view name, const Value& content) {
    key(name).value(content);
  }

  /// Null for empty text.
  void nullable(std::string_view name, std::string_view text) {
    text.empty() ? field(name, nullptr) : field(name, text);
  }

  template <class WriteMembers>
  void object(WriteMembers write_members) {
    put("{");
    write_members();
    close("},");
  }

  template <class Range, class WriteItem>
  void array(const Range& items, WriteItem write_item) {
    put("[");
    for (const auto& item : items) write_item(item);
    close("],");
  }

  template <class Range>
  void array(const Range& items) {
    array(items, [this](const auto& item) { this->value(item); });
  }

  /// An array with an object for each item.
  template <class Range, class WriteMembers>
  void objects(const Range& items, WriteMembers write_members) {
    array(items, [&](const auto& item) { object([&] { write_members(item); }); });
  }

 private:
  // Inlined, so that the copy of a constant becomes a few moves.
  [[gnu::always_inline]] void put(std::string_view text) {
    make_room(text.size());
    next_ = std::copy_n(text.data(), text.size(), next_);
  }

  [[gnu::always_inline]] void put_quoted(std::string_view text, char next) {
    make_room(text.size() + most_around_text);
    const bool is_nested = is_nested_;
    char* out = write_quote(next_, is_nested);
    out = write_quote(std::copy_n(text.data(), text.size(), out), is_nested);
    *out = next;
    next_ = out + 1;
  }

  /// Unless it is nested, the quote takes the place of the backslash.
  static char* write_quote(char* out, bool is_nested) {
    *out = '\\';
    out += is_nested ? 1 : 0;
    *out = '"';
    return out + 1;
  }

  /// Every value is followed by a comma, which the last one gives back.
  void close(std::string_view bracket) {
    if (next_[-1] == ',') --next_;
    put(bracket);
  }

  void make_room(std::size_t size) {
    if (static_cast<std::size_t>(end_ - next_) < size) grow(size);
  }
  void grow(std::size_t size);

  static constexpr std::size_t most_around_text = 5;  ///< Two escaped quotes, and a comma.

  std::string& out_;
  char* next_;
  char* end_;
  bool is_nested_ = false;
};

/// Appends one object as a line. `write_members` gets the writer.
template <class WriteMembers>
void append_object(std::string& out, WriteMembers write_members) {
  Writer writer(out);
  writer.object([&] { write_members(writer); });
}

/// One value, without a line end. `write_value` gets the writer.
template <class WriteValue>
std::string text_of(WriteValue write_value) {
  std::string text;
  {
    Writer writer(text);
    write_value(writer);
  }
  text.pop_back();
  return text;
}

/// The same JSON, with \u escapes for all that is not ASCII.
std::string in_ascii(std::string_view json_text);

/// One string, in quotes.
std::string string(std::string_view text);

}  // namespace idngate::json
