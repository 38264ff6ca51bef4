#include "core/base/pattern_syntax.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate {
namespace {

using TokenKind = PatternToken::Kind;

std::size_t size_through(std::string_view text, std::string_view marks) {
  return std::min(text.size() - 1, text.find_first_of(marks)) + 1;
}

PatternToken literal_at(std::string_view text) {
  std::size_t size = 1;
  while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0) == 0x80) ++size;
  return {TokenKind::literal, text.substr(0, size), from_utf8(text.substr(0, size)).at(0)};
}

PatternToken escape_at(std::string_view text) {
  const char letter = text.size() > 1 ? text[1] : '\\';
  const bool has_braces = text.substr(std::min<std::size_t>(2, text.size())).starts_with('{');
  if (letter == 'p' || letter == 'P')
    return {TokenKind::set, text.substr(0, has_braces ? size_through(text, "}") : 3)};
  if (letter == 'x') {
    const std::string_view whole = text.substr(0, has_braces ? size_through(text, "}") : 4);
    const std::string_view digits = has_braces ? whole.substr(3, whole.size() - 4) : whole.substr(2);
    return {TokenKind::literal, whole, parse_number<std::uint32_t>(digits, 16).value_or(0)};
  }
  if (is_digit(letter))
    return {TokenKind::set, text.substr(0, std::min<std::size_t>(4, text.find_first_not_of("01234567", 2)))};
  if (contains(std::string_view("AzbB"), letter)) return {TokenKind::assertion, text.substr(0, 2)};
  if (is_ldh(to_lower(letter)) && letter != '-') return {TokenKind::set, text.substr(0, 2)};
  return {TokenKind::literal, text.substr(0, 2), static_cast<unsigned char>(letter)};
}

PatternToken class_at(std::string_view text) {
  // A ] right after the opening is a member.
  std::size_t at = text.starts_with("[^") ? 2 : 1;
  for (const std::size_t first = at; at < text.size() && (text[at] != ']' || at == first);) {
    const std::size_t name_end =
        text.substr(at).starts_with("[:") ? text.find(":]", at) : std::string_view::npos;
    at = name_end != std::string_view::npos ? name_end + 2 : at + (text[at] == '\\' ? 2 : 1);
  }
  const std::string_view whole = text.substr(0, at + 1);
  if (whole == "[.]" || whole == "[\\.]") return {TokenKind::literal, whole, U'.'};
  return {TokenKind::set, whole};
}

PatternToken token_at(std::string_view text) {
  const auto one = [&](TokenKind kind) { return PatternToken{kind, text.substr(0, 1)}; };
  switch (text[0]) {
    case '\\':
      return escape_at(text);
    case '[':
      return class_at(text);
    case '(': {
      const std::string_view opening = text.substr(0, text.starts_with("(?") ? size_through(text, ":)>") : 1);
      return {opening.ends_with(')') ? TokenKind::flags : TokenKind::open, opening};
    }
    case ')':
      return one(TokenKind::close);
    case '|':
      return one(TokenKind::bar);
    case '.':
      return one(TokenKind::set);
    case '^':
    case '$':
      return one(TokenKind::assertion);
    case '*':
    case '+':
    case '?':
      return one(TokenKind::repeat);
    default:
      const std::size_t end = text[0] == '{' ? text.find_first_not_of("0123456789,", 1) : 0;
      const bool is_count = end > 1 && end < text.size() && text[end] == '}' && is_digit(text[1]);
      return is_count ? PatternToken{TokenKind::repeat, text.substr(0, end + 1)} : literal_at(text);
  }
}

}  // namespace

std::vector<PatternToken> tokens_of(std::string_view pattern) {
  std::vector<PatternToken> tokens;
  for (bool is_quoted = false; !pattern.empty();) {
    if (pattern.starts_with(is_quoted ? "\\E" : "\\Q")) {
      is_quoted = !is_quoted;
      pattern.remove_prefix(2);
    } else {
      pattern.remove_prefix(
          tokens.emplace_back(is_quoted ? literal_at(pattern) : token_at(pattern)).text.size());
    }
  }
  return tokens;
}

}  // namespace idngate
