#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace idngate::xml {

/// An element of a parsed document. Its views last as long as the element is in the tree.
struct Element {
  struct Attribute {
    std::string_view name;
    std::string_view value;
  };

  std::string_view space;  ///< The namespace's URI.
  std::string_view name;   ///< Without a prefix.
  std::size_t line = 0;
  std::vector<Attribute> attributes;  ///< Without those of other namespaces than the element's.
  std::vector<Element> children;
  std::string text;  ///< Without leading white space.

  std::optional<std::string_view> attribute(std::string_view wanted) const;
};

struct ParseOptions {
  std::size_t max_depth = 32;

  /// Sees each grandchild of the root when it ends. An element that it takes is dropped from the tree,
  /// so that a large document needs little memory.
  std::function<bool(const Element& parent, const Element& element)> take;

  bool counts_lines = false;  ///< It takes a second pass over the text.
};

class Document {
 public:
  /// Reads and throws as Parser does.
  Document(std::string_view bytes, const ParseOptions& options);
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  const Element& root() const { return top_.children.front(); }

 private:
  class Builder;

  Element top_;
  std::vector<std::vector<char>> strings_;
};

/// For content and attribute values. Characters that XML cannot carry become U+FFFD.
std::string escape(std::string_view text);
void append_escaped(std::string& out, std::string_view text);

}  // namespace idngate::xml
