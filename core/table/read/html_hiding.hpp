#pragma once

#include <gumbo.h>

#include <set>
#include <string>

namespace idngate::table {

/// Which elements of a page a browser hides or strikes out. Of the page's style sheets it follows the rules
/// whose selector is a class or an id, with or without a tag.
class HiddenElements {
 public:
  explicit HiddenElements(std::string_view page);

  bool contains(const GumboElement& element) const;

 private:
  void read_style_sheet(std::string_view sheet);

  /// The first few are of well-known sheets, which a page only links to.
  std::set<std::string, std::less<>> selectors_{".hidden", ".hide", ".d-none", ".invisible"};
};

std::string_view attribute_of(const GumboElement& element, const char* name);

}  // namespace idngate::table
