#include "core/table/read/lgr_syntax.hpp"

#include "core/base/text.hpp"
#include "core/table/actions.hpp"
#include "core/table/read/entries.hpp"

namespace idngate::table::lgr {

void fail(const xml::Element& element, std::string_view complaint) {
  throw InputError(element.line, concat('<', element.name, "> ", complaint));
}

void fail_unexpected(const xml::Element& element) {
  fail(element, "is not an element that RFC 7940 has in this place");
}

void expect(const xml::Element& element, Content content,
            std::initializer_list<std::string_view> attributes) {
  if (!element.space.empty() && element.space != xml_namespace) {
    fail(element, concat("is in the namespace ", quote(element.space), ", not in ", xml_namespace));
  }
  for (const auto& [name, value] : element.attributes) {
    if (contains(name, '\n'))
      fail(element, concat("has a prefix on the attribute ", quote(name.substr(name.find('\n') + 1)),
                           ", which must have none"));
    if (name != "comment" && name != "ref" && !contains(attributes, name)) {
      fail(element, concat("cannot have the attribute ", quote(name), " here"));
    }
  }
  if (content != Content::elements && !element.children.empty()) fail_unexpected(element.children.front());
  if (content != Content::text && !element.text.empty())
    fail(element, concat("cannot hold the text ", quote(trim(element.text))));
}

std::string_view required(const xml::Element& element, std::string_view attribute) {
  const auto value = element.attribute(attribute);
  if (!value) fail(element, concat("needs the attribute ", quote(attribute)));
  return trim(*value);
}

std::u32string code_points_of(const xml::Element& element) {
  std::u32string text;
  for (const std::string_view digits : split_words(required(element, "cp")))
    text += parse_code_point(digits, element.line);
  return text;
}

Id type_named(Definition& definition, std::string_view name, const xml::Element& element) {
  if (name.empty() || std::ranges::any_of(name, is_space)) fail(element, "needs one word as its type");
  if (definition.types.size() > max_types)
    fail(element, concat("brings the variant types to more than ", max_types));
  // The default actions would pass it over, so "Blocked" would block nothing.
  const std::string lower = lower_case(name);
  if (lower != name && disposition_named(lower) != Disposition::other)
    fail(element, concat("has the type ", quote(name), "; RFC 7940 knows it only as ", quote(lower)));
  return definition.type_id(name);
}

std::optional<NamedCondition> condition_of(const xml::Element& element, std::string_view positive,
                                           std::string_view negative) {
  const auto must = element.attribute(positive);
  const auto must_not = element.attribute(negative);
  if (must && must_not) fail(element, concat("cannot have both ", positive, " and ", negative));
  if (must) return NamedCondition{trim(*must), false};
  if (must_not) return NamedCondition{trim(*must_not), true};
  return std::nullopt;
}

}  // namespace idngate::table::lgr
