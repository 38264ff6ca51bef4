#include "service/base/json.hpp"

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

std::string escaped(std::string_view utf8) {
  std::string out;
  for (const char c : utf8) {
    if (static_cast<unsigned char>(c) < ' ' || c == '\x7F') {
      append(out, "\\u", hex(static_cast<char32_t>(c)));
    } else {
      if (c == '"' || c == '\\') out += '\\';
      out += c;
    }
  }
  return out;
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
  value(Plain{is_utf8(text) ? escaped(text) : escaped(to_utf8(from_utf8(text)))});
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
