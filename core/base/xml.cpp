#include "core/base/xml.hpp"

#include <expat.h>

#include <exception>
#include <memory>

#include "core/base/diagnostics.hpp"
#include "core/base/encoding.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::xml {
namespace {

constexpr char namespace_separator = '\n';

/// Tells Expat what each byte means in a declared code page such as windows-1252.
int describe_code_page(void* /*data*/, const char* name, XML_Encoding* page) noexcept {
  try {
    Transcoder transcoder(name);
    for (int byte = 0; byte < 256; ++byte) {
      std::string text;
      transcoder.convert(std::string(1, static_cast<char>(byte)), text);
      transcoder.convert("", text);
      const std::u32string decoded = from_utf8(text);
      page->map[byte] = decoded.size() == 1 && decoded != U"\uFFFD" ? static_cast<int>(decoded[0]) : -1;
    }
    return XML_STATUS_OK;
  } catch (const std::exception&) {
    return XML_STATUS_ERROR;
  }
}

}  // namespace

class Document::Builder {
 public:
  Builder(Document& document, const ParseOptions& options, const char* encoding)
      : strings_(document.strings_),
        options_(options),
        parser_(XML_ParserCreateNS(encoding, namespace_separator), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    open_.reserve(options.max_depth + 1);
    open_.push_back({&document.top_});
    XML_SetUserData(parser_.get(), this);
    XML_SetUnknownEncodingHandler(parser_.get(), describe_code_page, nullptr);
    XML_SetElementHandler(parser_.get(), guarded<&Builder::open>, guarded<&Builder::close>);
    XML_SetCharacterDataHandler(parser_.get(), guarded<&Builder::add_text>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), guarded<&Builder::refuse_doctype>);
  }

  void parse(std::string_view bytes) {
    block_size_ = std::min<std::size_t>(2 * bytes.size(), 65536);
    if (XML_Parse(parser_.get(), bytes.data(), static_cast<int>(bytes.size()), 1) == XML_STATUS_OK) return;
    if (failure_) std::rethrow_exception(failure_);
    throw InputError(line(), concat("malformed XML: ", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  }

 private:
  struct OpenElement {
    Element* element;
    std::size_t blocks = 0;  // How much of `strings_` was in use before it.
    std::size_t bytes = 0;
  };

  /// An exception must not unwind through Expat's C frames.
  template <auto Handler, class... Arguments>
  static void guarded(void* self, Arguments... arguments) {
    auto& builder = *static_cast<Builder*>(self);
    if (builder.failure_) return;
    try {
      (builder.*Handler)(arguments...);
    } catch (...) {
      builder.failure_ = std::current_exception();
      XML_StopParser(builder.parser_.get(), XML_FALSE);
    }
  }

  std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }

  std::string_view keep(std::string_view text) {
    if (strings_.empty() || strings_.back().capacity() - strings_.back().size() < text.size()) {
      strings_.emplace_back().reserve(std::max(block_size_, text.size()));
    }
    std::vector<char>& block = strings_.back();
    block.insert(block.end(), text.begin(), text.end());
    return {block.data() + block.size() - text.size(), text.size()};
  }

  void open(const char* qualified_name, const char** attributes) {
    if (open_.size() > options_.max_depth) {
      throw InputError(line(), concat("elements are nested more than ", options_.max_depth, " deep"));
    }
    Element& parent = *open_.back().element;
    Element& element = parent.children.emplace_back();
    open_.push_back({&element, strings_.size(), strings_.empty() ? 0 : strings_.back().size()});

    const std::string_view name = qualified_name;
    const std::size_t name_start = name.rfind(namespace_separator) + 1;
    const std::string_view space = name.substr(0, name_start == 0 ? 0 : name_start - 1);
    // Every element repeats its namespace, so a long one could fill the memory from a small document.
    if (space.size() > 256) throw InputError(line(), "a namespace is longer than 256 characters");
    element.space = space == parent.space ? parent.space : keep(space);
    element.name = keep(name.substr(name_start));
    element.line = line();
    element.attributes.reserve(static_cast<std::size_t>(XML_GetSpecifiedAttributeCount(parser_.get())) / 2);
    for (; *attributes != nullptr; attributes += 2) {
      const std::string_view attribute = attributes[0];
      // One with the element's own prefix is a mistake for one without, which the caller must get to see.
      if (!contains(attribute, namespace_separator) || (!space.empty() && attribute.starts_with(space)))
        element.attributes.push_back({keep(attribute), keep(attributes[1])});
    }
  }

  void close(const char* /*name*/) {
    const OpenElement closed = open_.back();
    open_.pop_back();
    Element& parent = *open_.back().element;
    if (open_.size() == 3 && options_.take && options_.take(parent, *closed.element)) {
      parent.children.pop_back();
      strings_.resize(closed.blocks);
      strings_.back().resize(closed.bytes);
    }
  }

  void add_text(const char* data, int length) {
    std::string& text = open_.back().element->text;
    const std::string_view piece(data, static_cast<std::size_t>(length));
    text.append(text.empty() ? std::ranges::find_if_not(piece, is_space) : piece.begin(), piece.end());
  }

  void refuse_doctype(const char* /*name*/, const char* /*system*/, const char* /*id*/, int /*subset*/) {
    throw InputError(line(), "a DOCTYPE is not allowed");
  }

  std::vector<std::vector<char>>& strings_;
  const ParseOptions& options_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::vector<OpenElement> open_;
  std::size_t block_size_ = 0;
  std::exception_ptr failure_;
};

Document::Document(std::string_view bytes, const ParseOptions& options) {
  // An editor that saves as UTF-16, or back, leaves the declaration as it was. So the bytes decide.
  const DetectedEncoding encoding = detect_encoding(bytes);
  std::string converted;
  if (encoding.name == "UTF-8") {
    bytes.remove_prefix(encoding.mark_size);
  } else {
    bytes = converted = decode_saved_text(std::string(bytes));
  }
  const std::string_view declaration = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 100));
  const bool is_decided = encoding.mark_size != 0 || !converted.empty() ||
                          lower_case(declaration).find("utf-16") != std::string::npos;
  Builder(*this, options, is_decided ? "UTF-8" : nullptr).parse(bytes);
}

std::optional<std::string_view> Element::attribute(std::string_view wanted) const {
  const auto found = std::ranges::find(attributes, wanted, &Attribute::name);
  if (found == attributes.end()) return std::nullopt;
  return found->value;
}

std::string escape(std::string_view text) {
  std::string repaired;
  if (!is_ascii(text)) {
    std::u32string code_points = from_utf8(text);
    std::ranges::replace_if(
        code_points, [](char32_t c) { return c == 0xFFFE || c == 0xFFFF; }, replacement_character);
    text = repaired = to_utf8(code_points);
  }
  std::string out;
  out.reserve(text.size());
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
  return out;
}

}  // namespace idngate::xml
