#include "core/table/read/html_hiding.hpp"

#include <array>

#include "core/base/text.hpp"

namespace idngate::table {
namespace {

bool hides(std::string_view declarations) {
  std::string text = lower_case(declarations);
  std::erase_if(text, is_space);
  return std::ranges::any_of(split(text, ';'), [](std::string_view each) {
    each = each.substr(0, each.find('!'));
    return contains(std::array{"display:none", "visibility:hidden", "visibility:collapse", "opacity:0",
                               "font-size:0", "font-size:0px", "font-size:0pt"},
                    each) ||
           (each.starts_with("text-decoration") && each.find("line-through") != std::string_view::npos);
  });
}

}  // namespace

std::string_view attribute_of(const GumboElement& element, const char* name) {
  const GumboAttribute* attribute = gumbo_get_attribute(&element.attributes, name);
  return attribute != nullptr ? attribute->value : "";
}

HiddenElements::HiddenElements(std::string_view page) {
  const std::string text = lower_case(page);
  for (std::size_t at = 0; (at = text.find('>', text.find("<style", at))) != std::string::npos;) {
    const std::size_t end = text.find("</style", ++at);
    read_style_sheet(std::string_view(text).substr(at, end - at));
    at = end;
  }
}

/// A rule within @media is for some screens or for print, and is passed over.
void HiddenElements::read_style_sheet(std::string_view sheet) {
  std::size_t depth = 0;
  std::size_t begin = 0;
  std::size_t opened = 0;
  for (std::size_t i = 0; i < sheet.size(); ++i) {
    if (sheet[i] == '{' && depth++ == 0) opened = i;
    if (sheet[i] != '}' || depth == 0 || --depth != 0) continue;
    std::string_view selectors = sheet.substr(begin, opened - begin);
    for (const std::string_view end : {"*/", "<!--", ";"}) {
      if (const std::size_t at = selectors.rfind(end); at != std::string_view::npos)
        selectors.remove_prefix(at + end.size());
    }
    if (!trim(selectors).starts_with('@') && hides(sheet.substr(opened + 1, i - opened - 1))) {
      for (const std::string_view selector : split(selectors, ',')) selectors_.emplace(trim(selector));
    }
    begin = i + 1;
  }
}

bool HiddenElements::contains(const GumboElement& element) const {
  if (element.attributes.length == 0) return false;
  if (gumbo_get_attribute(&element.attributes, "hidden") != nullptr || hides(attribute_of(element, "style")))
    return true;
  const auto is_selected = [&](char sign, std::string_view name) {
    const std::string selector = concat(sign, lower_case(name));
    return selectors_.contains(selector) ||
           selectors_.contains(concat(gumbo_normalized_tagname(element.tag), selector));
  };
  return is_selected('#', attribute_of(element, "id")) ||
         std::ranges::any_of(split_words(attribute_of(element, "class")),
                             [&](std::string_view name) { return is_selected('.', name); });
}

}  // namespace idngate::table
