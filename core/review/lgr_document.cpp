#include "core/review/lgr_document.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/base/xml.hpp"
#include "core/review/lgr_header.hpp"

namespace idngate::review {
namespace {

void write_element(const xml::Element& element, std::size_t depth, std::string& out) {
  const std::string indent(2 * depth, ' ');
  append(out, indent, '<', element.name);
  if (depth == 0) append(out, " xmlns=\"", xml::escape(element.space), '"');
  for (const auto& [name, value] : element.attributes) append(out, ' ', name, "=\"", xml::escape(value), '"');
  if (element.children.empty() && element.text.empty()) return append(out, "/>\n");
  append(out, '>', xml::escape(trim(element.text)), element.children.empty() ? "" : "\n");
  for (const xml::Element& child : element.children) write_element(child, depth + 1, out);
  append(out, element.children.empty() ? "" : indent, "</", element.name, ">\n");
}

/// A new one goes first.
xml::Element& child_named(xml::Element& parent, std::string_view name) {
  const auto found = std::ranges::find(parent.children, name, &xml::Element::name);
  return found != parent.children.end() ? *found
                                        : *parent.children.insert(parent.children.begin(), {.name = name});
}

}  // namespace

RevisedLgr with_header(std::string_view lgr_bytes, const table::LgrMeta& meta, std::string_view contact,
                       Day first_day, Day last_day) {
  const xml::Document document(lgr_bytes, {.max_depth = 64});
  xml::Element root = document.root();
  xml::Element& header = child_named(root, "meta");

  xml::Element& description = child_named(header, "description");
  const bool is_html = description.attribute("type") == "text/html";
  std::vector<std::string> blanks = fill_template(description.text, contact);
  append(description.text, '\n',
         is_html ? concat("<p>", xml::escape(meta.description), "</p>") : meta.description);
  if (last_day != Day::latest) child_named(header, "validity-end").text = to_string(last_day);
  if (first_day != Day::earliest) child_named(header, "validity-start").text = to_string(first_day);
  std::erase_if(header.children, [](const xml::Element& item) { return item.name == "scope"; });
  child_named(header, "scope") = {.name = "scope", .attributes = {{"type", "domain"}}, .text = meta.scope};

  xml::Element& version = child_named(header, "version");
  if (!meta.version.empty()) version.text = meta.version;
  RevisedLgr revised{"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", !version.text.empty(),
                     std::move(blanks)};
  if (!revised.has_version) version.text = "1";
  write_element(root, 0, revised.xml);
  return revised;
}

}  // namespace idngate::review
