#include "core/lists/pattern_faults.hpp"

#include "core/base/pattern_syntax.hpp"
#include "core/base/patterns.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/idna/mapping.hpp"
#include "core/idna/normalize.hpp"
#include "core/idna/protocol.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::lists {
namespace {

using Token = PatternToken;

/// Walks the tokens, and keeps for each open group the first impossible text in it. A part that may be left
/// out takes its fault with it, so (www\.)?bank has none.
class TextFinder {
 public:
  explicit TextFinder(IdnaVersion version) : version_(version) {}

  std::string find(std::span<const Token> tokens) {
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const std::string_view next =
          i + 1 < tokens.size() && tokens[i + 1].kind == Token::Kind::repeat ? tokens[i + 1].text : "";
      const std::string fault = fault_of(tokens[i]);
      const bool is_optional = next == "*" || next == "?" || next.starts_with("{0");
      if (is_optional) run_.clear();
      if (!is_optional && groups_.back().fault.empty()) groups_.back().fault = fault;
    }
    return groups_.front().fault;
  }

 private:
  struct Group {
    bool ignores_case = false;
    std::string fault;
  };

  std::string fault_of(const Token& token) {
    if (token.kind == Token::Kind::literal) return fault_of_literal(token.code_point);
    run_.clear();
    is_at_start_ &= token.kind != Token::Kind::set;
    if (token.kind == Token::Kind::open) groups_.push_back({groups_.back().ignores_case});
    if ((token.kind == Token::Kind::open || token.kind == Token::Kind::flags) && !contains(token.text, '<') &&
        contains(token.text, 'i'))
      groups_.back().ignores_case = token.text.find('i') < token.text.find('-');
    if (token.kind == Token::Kind::close && groups_.size() > 1) {
      std::string fault = std::move(groups_.back().fault);
      groups_.pop_back();
      return fault;
    }
    return token.kind == Token::Kind::set && !takes_any_of_a_label(token.text) ? quote(token.text) : "";
  }

  std::string fault_of_literal(char32_t written) {
    const std::u32string folded = idna::map_label(version_, {&written, 1});
    const char32_t c = groups_.back().ignores_case && folded.size() == 1 ? folded[0] : written;
    run_ += c;
    if (run_ == U"xn--" && is_at_start_) return "\"xn--\"";
    if (c < 0x80 ? !is_ldh(c) : idna::is_never_valid(version_, c)) return std::string(describe(c));
    const std::u32string_view pair =
        std::u32string_view(run_).substr(run_.size() - std::min<std::size_t>(2, run_.size()));
    return idna::nfc(pair) != pair ? concat("the decomposed ", notation(pair)) : "";
  }

  /// Only a class that is written in ASCII is judged.
  bool takes_any_of_a_label(std::string_view set) const {
    const auto has = [&](std::string_view part) { return set.find(part) != std::string_view::npos; };
    if (set == "." || !is_ascii(set) || has("\\p") || has("\\P") || has("\\x") || has("^") || has("a-z"))
      return true;
    Patterns::Builder builder;
    builder.add(concat(groups_.back().ignores_case ? "(?i)" : "", ".*", set, ".*"));
    const Patterns probe = std::move(builder).finish();
    return probe.empty() || probe.matches(0, "abcdefghijklmnopqrstuvwxyz0123456789-é");
  }

  const IdnaVersion version_;
  std::vector<Group> groups_{1};
  std::u32string run_;  ///< The literals right before here.
  bool is_at_start_ = true;
};

std::vector<Token> without_assertions(std::string_view pattern) {
  std::vector<Token> tokens = tokens_of(pattern);
  std::erase_if(tokens, [](const Token& token) {
    return token.kind == Token::Kind::assertion || token.kind == Token::Kind::flags;
  });
  return tokens;
}

}  // namespace

std::optional<std::string> warning_of_impossible_text(std::string_view pattern, IdnaVersion version) {
  const std::string text = TextFinder(version).find(tokens_of(pattern));
  if (text.empty()) return std::nullopt;
  return concat("the pattern ", quote(pattern), " demands ", text,
                ", which no label has; a pattern meets one whole label, decoded and in lower case");
}

std::optional<std::string> warning_of_whole_name(std::string_view pattern,
                                                 std::span<const std::string> zones) {
  if (!contains(pattern, '.')) return std::nullopt;
  std::u32string end;
  for (const Token& token : without_assertions(pattern)) {
    if (token.kind == Token::Kind::literal || token.text == ".") {
      end += token.text == "." ? U'.' : token.code_point;
    } else if (token.kind != Token::Kind::close) {
      end.clear();
    }
  }
  const std::string text = lower_case(to_utf8(end));
  for (const std::string& zone : contains(text, '.') ? zones : std::span<const std::string>()) {
    if (text.ends_with(concat('.', zone)) || text.ends_with(concat('.', idna::in_unicode(zone))))
      return concat("the pattern ", quote(pattern), " ends in the name of zone ", zone,
                    ", and meets only the label before it");
  }
  return std::nullopt;
}

bool has_ascii_class(std::string_view pattern) {
  return std::ranges::any_of(tokens_of(pattern), [](const Token& token) {
    const std::string text = lower_case(token.text);
    return token.kind != Token::Kind::literal &&
           std::ranges::any_of(std::array{"\\d", "\\w", "\\b"},
                               [&](const char* each) { return text.find(each) != std::string::npos; });
  });
}

std::optional<std::u32string> word_in(std::string_view pattern) {
  if (pattern.size() < 5 || !pattern.starts_with(".*") || !pattern.ends_with(".*")) return std::nullopt;
  std::u32string word;
  for (const Token& token : tokens_of(pattern.substr(2, pattern.size() - 4))) {
    if (token.kind != Token::Kind::literal) return std::nullopt;
    word += token.code_point;
  }
  return word;
}

}  // namespace idngate::lists
