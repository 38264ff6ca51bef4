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

void Writer::nested(std::string_view json_text) {
  if (!is_ascii(json_text)) return nested(in_ascii(json_text));
  make_room(json_text.size() * 2 + 3);
  char* out = next_;
  *out++ = '"';
  // Without a branch, which the many quotes would make slow. JSON has control characters only as white space.
  for (const char c : json_text) {
    *out = '\\';
    out += static_cast<int>(c == '"') + static_cast<int>(c == '\\');
    *out++ = std::max(c, ' ');
  }
  *out++ = '"';
  *out++ = ',';
  next_ = out;
}

std::string in_ascii(std::string_view json_text) {
  std::string out;
  out.reserve(json_text.size() * 2);
  while (!json_text.empty()) {
    const auto run_of = [&](bool is_wide) {
      const auto end =
          std::ranges::find_if(json_text, [=](unsigned char c) { return (c >= 0x80) != is_wide; });
      const std::string_view run(json_text.begin(), end);
      json_text.remove_prefix(run.size());
      return run;
    };
    out += run_of(false);
    for (const char32_t c : from_utf8(run_of(true))) {
      if (c > 0xFFFF) append(out, "\\u", hex(U16_LEAD(c)));
      append(out, "\\u", hex(c > 0xFFFF ? U16_TRAIL(c) : c));
    }
  }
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
