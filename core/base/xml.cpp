#include "core/base/xml.hpp"

#include <array>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/base/xml_parser.hpp"

namespace idngate::xml {

class Document::Builder final : public Parser {
 public:
  Builder(Document& document, const ParseOptions& options, std::size_t size)
      : Parser(options.max_depth),
        strings_(document.strings_),
        options_(options),
        block_size_(std::min<std::size_t>(size, 65536)) {
    open_.reserve(options.max_depth + 1);
    open_.push_back({&document.top_});
  }

 private:
  struct OpenElement {
    Element* element;
    std::size_t blocks = 0;  // How much of `strings_` was in use before it.
    std::size_t bytes = 0;
  };

  std::string_view keep(std::string_view text) {
    if (strings_.empty() || strings_.back().capacity() - strings_.back().size() < text.size()) {
      strings_.emplace_back().reserve(std::max(block_size_, text.size()));
    }
    std::vector<char>& block = strings_.back();
    block.insert(block.end(), text.begin(), text.end());
    return {block.data() + block.size() - text.size(), text.size()};
  }

  void open(const StartTag& tag) override {
    Element& parent = *open_.back().element;
    if (parent.children.empty()) parent.children.reserve(4);
    Element& element = parent.children.emplace_back();
    open_.push_back({&element, strings_.size(), strings_.empty() ? 0 : strings_.back().size()});
    element.space = tag.space == parent.space ? parent.space : keep(tag.space);
    element.name = keep(tag.name);
    if (options_.counts_lines) element.line = line();
    for (const char** each = tag.attributes; *each != nullptr; each += 2) {
      // One with the element's own prefix is a mistake for one without, which the caller must get to see.
      const std::string_view name = each[0];
      if (contains(name, '\n') && (tag.space.empty() || !name.starts_with(tag.space))) continue;
      element.attributes.reserve(4);
      element.attributes.push_back({keep(name), keep(each[1])});
    }
  }

  void close() override {
    const OpenElement closed = open_.back();
    open_.pop_back();
    Element& parent = *open_.back().element;
    if (open_.size() == 3 && options_.take && options_.take(parent, *closed.element)) {
      parent.children.pop_back();
      strings_.resize(closed.blocks);
      strings_.back().resize(closed.bytes);
    }
  }

  void add_text(std::string_view piece) override {
    std::string& text = open_.back().element->text;
    while (text.empty() && !piece.empty() && is_space(piece.front())) piece.remove_prefix(1);
    if (!piece.empty()) text += piece;
  }

  std::vector<std::vector<char>>& strings_;
  const ParseOptions& options_;
  std::vector<OpenElement> open_;
  const std::size_t block_size_;
};

Document::Document(std::string_view bytes, const ParseOptions& options) {
  Builder(*this, options, bytes.size()).feed(bytes, /*is_last=*/true);
}

std::optional<std::string_view> Element::attribute(std::string_view wanted) const {
  const auto found = std::ranges::find(attributes, wanted, &Attribute::name);
  if (found == attributes.end()) return std::nullopt;
  return found->value;
}

std::string escape(std::string_view text) {
  std::string out;
  append_escaped(out, text);
  return out;
}

void append_escaped(std::string& out, std::string_view text) {
  static constexpr auto plain_bytes = [] {
    std::array<bool, 256> bytes{};
    for (std::size_t c = ' '; c <= '~'; ++c) bytes[c] = c != '&' && c != '<' && c != '>' && c != '"';
    return bytes;
  }();
  bool is_plain = true;
  for (const unsigned char c : text) is_plain &= plain_bytes[c];
  if (is_plain) return append(out, text);
  std::string repaired;
  if (!is_ascii(text)) {
    std::u32string code_points = from_utf8(text);
    std::ranges::replace_if(
        code_points, [](char32_t c) { return c == 0xFFFE || c == 0xFFFF; }, replacement_character);
    text = repaired = to_utf8(code_points);
  }
  for (const char c : text) {
    switch (c) {
      case '&':
        out += "&amp;";
        break;
      case '<':
        out += "&lt;";
        break;
      case '>':
        out += "&gt;";
        break;
      case '"':
        out += "&quot;";
        break;
      case '\t':
      case '\n':
      case '\r':
        append(out, "&#", static_cast<int>(c), ';');
        break;
      default:
        if (static_cast<unsigned char>(c) < ' ') {
          out += "\uFFFD";
        } else {
          out += c;
        }
    }
  }
}

}  // namespace idngate::xml
