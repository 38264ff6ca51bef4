#include "core/table/read/lgr_classes.hpp"

#include <unicode/uchar.h>

#include <mutex>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/table/read/entries.hpp"

namespace idngate::table::lgr {
namespace {

// A short reference can stand for a class of many ranges. This bounds the work of all copies together.
constexpr std::size_t max_ranges_handled = 4'000'000;

icu::UnicodeSet property_members(const xml::Element& element, std::string_view property) {
  // ICU walks all of Unicode for a property, and nearly every LGR asks for the same two.
  static std::mutex mutex;
  static std::map<std::string, icu::UnicodeSet, std::less<>> remembered;
  const std::scoped_lock lock(mutex);
  if (const auto known = remembered.find(property); known != remembered.end()) return known->second;

  const std::vector<std::string_view> parts = split(property, ':');
  if (parts.size() != 2 || parts[1].empty())
    fail(element, concat("has the property ", quote(property), ", not one like \"gc:Mn\""));
  const UProperty id = u_getPropertyEnum(std::string(parts[0]).c_str());
  const bool is_supported =
      (id >= UCHAR_BINARY_START && id < UCHAR_MASK_START) || id == UCHAR_SCRIPT_EXTENSIONS;
  icu::UnicodeSet members;
  UErrorCode status = U_ZERO_ERROR;
  if (is_supported)
    members.applyPropertyAlias(icu::UnicodeString::fromUTF8(parts[0]), icu::UnicodeString::fromUTF8(parts[1]),
                               status);
  if (!is_supported || U_FAILURE(status))
    fail(element, concat("has the unknown or unsupported property ", quote(property)));
  // ICU knows names such as sc:Jpan, and gives them to no code point.
  if (members.isEmpty())
    fail(element, concat("has the property ", quote(property), ", which no code point has in Unicode ",
                         unicode_version()));
  if (remembered.size() < 256) remembered.emplace(property, members);
  return members;
}

icu::UnicodeSet listed_members(const xml::Element& element) {
  std::vector<std::pair<UChar32, UChar32>> ranges;
  for (const std::string_view item : split_words(element.text)) {
    const std::size_t hyphen = item.find('-');
    const char32_t first = parse_code_point(item.substr(0, hyphen), element.line);
    const char32_t last =
        hyphen == std::string_view::npos ? first : parse_code_point(item.substr(hyphen + 1), element.line);
    if (last < first) fail(element, concat("has the range ", quote(item), ", which runs backwards"));
    ranges.emplace_back(first, last);
  }
  std::ranges::sort(ranges);  // ICU adds in constant time only at the end.
  icu::UnicodeSet members;
  for (const auto& [first, last] : ranges) members.add(first, last);
  return members;
}

}  // namespace

bool ClassReader::is_class(const xml::Element& element) {
  constexpr std::array names = {"class",     "union", "intersection", "difference", "symmetric-difference",
                                "complement"};
  return contains(names, element.name);
}

void ClassReader::tag(std::string_view tag, CharClass::Range range) {
  auto found = tagged_.find(tag);
  if (found == tagged_.end()) found = tagged_.emplace(tag, icu::UnicodeSet()).first;
  found->second.add(static_cast<UChar32>(range.first), static_cast<UChar32>(range.last));
}

void ClassReader::define(const xml::Element& element, FileReport& report) {
  const std::string_view name = required(element, "name");
  if (named_.contains(name)) fail(element, concat("defines the class ", quote(name), " a second time"));
  // Known even if it fails, so that its users do not fail too.
  Class found;
  report.attempt([&] { found = read(element, "name", report); });
  named_.emplace(name, std::move(found));
}

Id ClassReader::use(const xml::Element& element, FileReport& report, std::vector<CharClass>& classes) {
  return intern(read(element, "count", report), classes);
}

Id ClassReader::use(char32_t literal, std::vector<CharClass>& classes) {
  return intern({{static_cast<UChar32>(literal), static_cast<UChar32>(literal)}}, classes);
}

ClassReader::Class ClassReader::read(const xml::Element& element, std::string_view own_attribute,
                                     FileReport& report) {
  if (!is_class(element)) fail_unexpected(element);
  if (ranges_handled_ > max_ranges_handled) fail(element, "makes the table's classes too large");
  if (element.name == "class") {
    expect(element, Content::text, {own_attribute, "by-ref", "from-tag", "property"});
    Class found = read_simple(element, report);
    ranges_handled_ += static_cast<std::size_t>(found.members.getRangeCount());
    return found;
  }

  // RFC 7940 section 6.2.5: the combined classes.
  expect(element, Content::elements, {own_attribute});
  const std::size_t count = element.children.size();
  if (element.name == "complement" && count != 1) fail(element, "needs exactly one class");
  if (element.name == "union" && count < 2) fail(element, "needs two or more classes");
  if (element.name != "complement" && element.name != "union" && count != 2)
    fail(element, "needs exactly two classes");
  icu::UnicodeSet members = read(element.children[0], "", report).members;
  if (element.name == "complement") members.complement();
  for (std::size_t i = 1; i < count; ++i) {
    const icu::UnicodeSet other = read(element.children[i], "", report).members;
    if (element.name == "union") members.addAll(other);
    if (element.name == "intersection") members.retainAll(other);
    if (element.name == "difference") members.removeAll(other);
    if (element.name == "symmetric-difference") members.complementAll(other);
    ranges_handled_ += static_cast<std::size_t>(members.getRangeCount());
  }
  return {members};
}

ClassReader::Class ClassReader::read_simple(const xml::Element& element, FileReport& report) {
  const auto reference = element.attribute("by-ref");
  const auto tag = element.attribute("from-tag");
  const auto property = element.attribute("property");
  if (std::ranges::count(
          std::array{reference.has_value(), tag.has_value(), property.has_value(), !element.text.empty()},
          true) != 1) {
    fail(element, "needs exactly one of by-ref, from-tag, property and a list of code points");
  }
  if (property) return {property_members(element, trim(*property)), std::string(trim(*property))};
  if (reference) {
    const auto found = named_.find(trim(*reference));
    if (found == named_.end())
      fail(element, concat("refers to the class ", quote(*reference), ", which is not defined before it"));
    return found->second;
  }
  if (!tag) return {listed_members(element)};
  if (split_words(*tag).size() != 1) fail(element, "needs exactly one tag in from-tag");
  const auto found = tagged_.find(trim(*tag));
  if (found != tagged_.end()) return {found->second};
  report.warning(element.line, concat("no code point has the tag ", quote(*tag), ", so this class is empty"));
  return {};
}

Id ClassReader::intern(const Class& found, std::vector<CharClass>& classes) {
  CharClass plain{.property = found.property};
  std::u32string edges;
  for (int i = 0; i < found.members.getRangeCount(); ++i) {
    plain.ranges.push_back({static_cast<char32_t>(found.members.getRangeStart(i)),
                            static_cast<char32_t>(found.members.getRangeEnd(i))});
    edges += {plain.ranges.back().first, plain.ranges.back().last};
  }
  const auto [known, is_new] = interned_.try_emplace(edges, classes.size());
  if (is_new) classes.push_back(std::move(plain));
  return known->second;
}

}  // namespace idngate::table::lgr
