#include "core/base/xml_parser.hpp"

#include <expat.h>

#include <array>
#include <random>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate::xml {
namespace {

constexpr char namespace_separator = '\n';

// Making a parser costs more than parsing an EPP frame, so each thread keeps one that has seen little.
constexpr std::size_t most_bytes_of_a_spare = std::size_t{16} << 10;
thread_local std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> spare(nullptr, XML_ParserFree);

/// Without a salt of ours, Expat asks the system for one for each document.
void set_salt(XML_Parser parser) {
  static const std::array<std::uint64_t, 2> salt = [] {
    std::random_device random;
    std::uniform_int_distribution<std::uint64_t> any(1);
    return std::array{any(random), any(random)};
  }();
#ifdef IDNGATE_HAS_XML_SETHASHSALT16BYTES
  XML_SetHashSalt16Bytes(parser, reinterpret_cast<const std::uint8_t*>(salt.data()));
#else
  XML_SetHashSalt(parser, salt[0]);
#endif
}

XML_Parser fresh_parser() {
  XML_Parser parser = spare && XML_ParserReset(spare.get(), "UTF-8") == XML_TRUE
                          ? spare.release()
                          : XML_ParserCreateNS("UTF-8", namespace_separator);
  if (parser == nullptr) throw std::bad_alloc();
  set_salt(parser);
  return parser;
}

/// An editor that saves as UTF-16, or back, leaves the declaration as it was. So there the bytes decide.
DetectedEncoding encoding_of(std::string_view start) {
  if (!start.starts_with("<?x")) return detect_encoding(start);
  const std::string_view declaration = start.substr(0, std::min<std::size_t>(start.find("?>"), 200));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return {};
  const std::string_view name =
      declaration.substr(open + 1, declaration.find(declaration[open], open + 1) - open - 1);
  if (starts_ignoring_case(name, "utf") || starts_ignoring_case(name, "ucs")) return {};
  if (name.empty() || !std::ranges::all_of(name, [](char c) {
        return is_ldh(static_cast<unsigned char>(to_lower(c))) || c == '_' || c == '.';
      }))
    throw InputError(1, "the declaration does not name an encoding");
  return {std::string(name)};
}

}  // namespace

std::string_view StartTag::attribute(std::string_view wanted) const {
  for (const char** each = attributes; *each != nullptr; each += 2) {
    const std::string_view qualified = *each;
    if (qualified.substr(qualified.rfind(namespace_separator) + 1) == wanted) return each[1];
  }
  return {};
}

/// An exception must not unwind through Expat's C frames.
template <class Handle>
void Parser::guarded(void* self, Handle handle) {
  auto& parser = *static_cast<Parser*>(self);
  if (parser.failure_) return;
  try {
    handle(parser);
  } catch (...) {
    parser.failure_ = std::current_exception();
    XML_StopParser(parser.expat_, XML_FALSE);
  }
}

Parser::Parser(std::size_t max_depth) : expat_(fresh_parser()), max_depth_(max_depth) {
  XML_SetUserData(expat_, this);
  XML_SetStartElementHandler(expat_, [](void* self, const char* name, const char** attributes) {
    guarded(self, [&](Parser& parser) { parser.enter(name, attributes); });
  });
  XML_SetEndElementHandler(expat_, [](void* self, const char*) {
    guarded(self, [](Parser& parser) {
      parser.close();
      --parser.depth_;
    });
  });
  XML_SetCharacterDataHandler(expat_, [](void* self, const char* text, int size) {
    guarded(self, [&](Parser& parser) { parser.add_text({text, static_cast<std::size_t>(size)}); });
  });
  XML_SetStartDoctypeDeclHandler(expat_, [](void* self, const char*, const char*, const char*, int) {
    guarded(self, [](Parser& parser) { throw InputError(parser.line(), "a DOCTYPE is not allowed"); });
  });
}

Parser::~Parser() {
  if (bytes_fed_ <= most_bytes_of_a_spare) {
    spare.reset(expat_);
  } else {
    XML_ParserFree(expat_);
  }
}

std::size_t Parser::line() const {
#ifdef IDNGATE_HAS_XML_GETCURRENTLINENUMBER64
  return XML_GetCurrentLineNumber64(expat_);
#else
  return XML_GetCurrentLineNumber(expat_);
#endif
}

void Parser::enter(std::string_view qualified_name, const char** attributes) {
  if (++depth_ > max_depth_)
    throw InputError(line(), concat("elements are nested more than ", max_depth_, " deep"));
  const std::size_t name_start = qualified_name.rfind(namespace_separator) + 1;
  const std::string_view space = qualified_name.substr(0, name_start == 0 ? 0 : name_start - 1);
  // Every element repeats its namespace, so a long one could fill the memory from a small document.
  if (space.size() > 256) throw InputError(line(), "a namespace is longer than 256 characters");
  open({space, qualified_name.substr(name_start), attributes});
}

void Parser::feed(std::string_view piece, bool is_last) {
  if (std::exchange(bytes_fed_, bytes_fed_ + piece.size()) == 0) {
    const DetectedEncoding encoding = encoding_of(piece);
    piece.remove_prefix(encoding.mark_size);
    try {
      if (encoding.name != "UTF-8") transcoder_.emplace(encoding.name);
    } catch (const std::runtime_error&) {
      throw InputError(1, concat("the declared encoding ", quote(encoding.name), " is unknown"));
    }
  }
  if (!transcoder_) return parse(piece, is_last);
  std::string utf8;
  if (!piece.empty()) transcoder_->convert(piece, utf8);
  if (is_last) transcoder_->convert("", utf8);
  parse(utf8, is_last);
}

void Parser::parse(std::string_view utf8, bool is_last) {
  if (XML_Parse(expat_, utf8.data(), static_cast<int>(utf8.size()), is_last ? 1 : 0) == XML_STATUS_OK) return;
  if (failure_) std::rethrow_exception(failure_);
  throw InputError(line(), concat("malformed XML: ", XML_ErrorString(XML_GetErrorCode(expat_))));
}

}  // namespace idngate::xml
