#include "service/base/json.hpp"

#include <unicode/utf16.h>

#include "core/base/unicode.hpp"

namespace idngate::json {
namespace {

/// Whether any of eight bytes is a control character, a quote, a backslash or not ASCII.
bool needs_care(std::uint64_t bytes) {
  constexpr std::uint64_t each = 0x0101010101010101;
  const auto equal_to = [bytes](std::uint64_t c) { return (bytes ^ (each * c)) - each; };
  return ((bytes | (bytes + each) | (bytes - each * ' ') | equal_to('"') | equal_to('\\')) & (each * 0x80)) !=
         0;
}

constexpr std::string_view escape = "\\u";
constexpr std::string_view nested_escape = "\\\\u";

/// One escape for each UTF-16 unit, such as \u00E9.
char* write_escapes(char* out, char32_t c, std::string_view start) {
  if (c > 0xFFFF) return write_escapes(write_escapes(out, U16_LEAD(c), start), U16_TRAIL(c), start);
  out = std::ranges::copy(start, out).out;
  for (int shift = 12; shift >= 0; shift -= 4) *out++ = "0123456789ABCDEF"[c >> shift & 0xF];
  return out;
}

constexpr std::size_t most_of_a_code_point = 2 * (nested_escape.size() + 4);

void append_escapes(std::string& out, char32_t c) {
  std::array<char, most_of_a_code_point> text;
  out.append(text.data(), write_escapes(text.data(), c, escape));
}

std::string escaped(std::string_view utf8) {
  std::string text(utf8.size() * (escape.size() + 4), '\0');
  char* out = text.data();
  for (const char c : utf8) {
    if (static_cast<unsigned char>(c) < ' ' || c == '\x7F') {
      out = write_escapes(out, static_cast<char32_t>(c), escape);
    } else {
      if (c == '"' || c == '\\') *out++ = '\\';
      *out++ = c;
    }
  }
  text.resize(static_cast<std::size_t>(out - text.data()));
  return text;
}

}  // namespace

bool is_plain(std::string_view text) {
  std::uint64_t word = 0;
  if (text.size() < sizeof word)
    return std::ranges::none_of(text,
                                [](unsigned char c) { return c < ' ' || c > '~' || c == '"' || c == '\\'; });
  for (std::size_t at = 0; at < text.size(); at += sizeof word) {
    // The last word overlaps the one before it.
    std::memcpy(&word, text.data() + std::min(at, text.size() - sizeof word), sizeof word);
    if (needs_care(word)) return false;
  }
  return true;
}

Writer::~Writer() {
  if (next_ != out_.data() && next_[-1] == ',') next_[-1] = '\n';
  out_.resize(static_cast<std::size_t>(next_ - out_.data()));
}

void Writer::value(std::string_view text) {
  if (is_plain(text)) return value(Plain{text});
  if (!is_ascii(text) && !is_utf8(text)) return value(to_utf8(from_utf8(text)));
  put_quoted(is_nested_ ? escaped(in_ascii(escaped(text))) : escaped(text), ',');
}

void Writer::value(PlainCodePoints plain) {
  make_room(plain.text.size() * most_of_a_code_point + most_around_text);
  char* out = write_quote(next_, is_nested_);
  if (is_nested_) {
    for (const char32_t c : plain.text)
      out = c < 0x80 ? std::fill_n(out, 1, static_cast<char>(c)) : write_escapes(out, c, nested_escape);
  } else {
    out = write_utf8(out, plain.text);
  }
  next_ = write_quote(out, is_nested_);
  *next_++ = ',';
}

std::string in_ascii(std::string_view json_text) {
  if (is_ascii(json_text)) return std::string(json_text);
  std::string out;
  for (const char32_t c : from_utf8(json_text))
    c < 0x80 ? out.push_back(static_cast<char>(c)) : append_escapes(out, c);
  return out;
}

void Writer::grow(std::size_t size) {
  constexpr std::size_t step = 512;
  const auto used = static_cast<std::size_t>(next_ - out_.data());
  out_.resize(used + size + step);
  next_ = out_.data() + used;
  end_ = out_.data() + out_.size();
}

std::string string(std::string_view text) {
  return text_of([&](Writer& out) { out.value(text); });
}

}  // namespace idngate::json
