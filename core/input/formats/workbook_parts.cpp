#include "core/input/formats/workbook_parts.hpp"

#include <filesystem>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/input/formats/formats.hpp"

namespace idngate::input {
namespace {

class TagReader final : public xml::Parser {
 public:
  explicit TagReader(const std::function<void(const xml::StartTag&)>& visit) : visit_(visit) {}

 private:
  void open(const xml::StartTag& tag) override { visit_(tag); }
  void close() override {}
  void add_text(std::string_view /*text*/) override {}

  const std::function<void(const xml::StartTag&)>& visit_;
};

/// Part 1 section 18.8.30. Those that only group digits or add decimals count as General.
std::string built_in_format(std::string_view id) {
  return contains(std::array{"", "0", "1", "2", "3", "4", "37", "38", "39", "40", "49"}, id) ? "General"
                                                                                             : "date";
}

}  // namespace

void visit_tags(Source part, const std::function<void(const xml::StartTag&)>& visit) {
  TagReader reader(visit);
  feed_all(part, reader);
}

std::map<std::string, Relationship, std::less<>> relationships_of(Zip& zip, const std::string& part) {
  std::map<std::string, Relationship, std::less<>> by_id;
  const std::filesystem::path path = part;
  const std::filesystem::path folder = path.parent_path();
  visit_tags(zip.open(folder / "_rels" / concat(path.filename().string(), ".rels")),
             [&](const xml::StartTag& tag) {
               if (tag.name != "Relationship") return;
               by_id[std::string(tag.attribute("Id"))] = {
                   std::string(tag.attribute("Type")),
                   (folder / tag.attribute("Target")).lexically_normal().relative_path()};
             });
  return by_id;
}

void ValueText::open(std::string_view name, std::size_t depth) {
  if (name == "rPh") phonetic_depth = depth;
  is_wanted = (name == "t" || name == "v") && phonetic_depth == 0;
}

void ValueText::close(std::size_t depth) {
  if (depth == phonetic_depth) phonetic_depth = 0;
  is_wanted = false;
}

class SharedStrings::Reader final : public xml::Parser {
 public:
  explicit Reader(SharedStrings& strings) : strings_(strings) {}

 private:
  void open(const xml::StartTag& tag) override {
    if (tag.name == "si") strings_.starts_.push_back(strings_.text_.size());
    value_.open(tag.name, depth());
  }
  void close() override { value_.close(depth()); }
  void add_text(std::string_view text) override {
    if (value_.is_wanted) strings_.text_ += text;
  }

  SharedStrings& strings_;
  ValueText value_;
};

void SharedStrings::read(Source part) {
  Reader reader(*this);
  feed_all(part, reader);
}

std::optional<std::string_view> SharedStrings::at(std::string_view number) const {
  const std::size_t index = parse_number<std::size_t>(trim(number)).value_or(starts_.size());
  if (index >= starts_.size()) return std::nullopt;
  const std::size_t end = index + 1 < starts_.size() ? starts_[index + 1] : text_.size();
  return std::string_view(text_).substr(starts_[index], end - starts_[index]);
}

// Part 1 section 22.9.2.19. The digits are a unit of UTF-16.
std::string without_workbook_escapes(std::string_view text) {
  constexpr std::size_t escape_size = 7;
  if (text.find("_x") == std::string_view::npos) return std::string(text);
  std::string out;
  std::u16string units;
  while (!text.empty() || !units.empty()) {
    const bool has_form =
        text.size() >= escape_size && text.starts_with("_x") && text[escape_size - 1] == '_';
    if (const auto unit = has_form ? parse_number<std::uint16_t>(text.substr(2, 4), 16) : std::nullopt) {
      units += static_cast<char16_t>(*unit);
      text.remove_prefix(escape_size);
    } else {
      append(out, to_utf8(from_utf16(std::exchange(units, {}))), text.substr(0, 1));
      text.remove_prefix(text.empty() ? 0 : 1);
    }
  }
  return out;
}

void NumberFormats::read(Source part) {
  std::map<std::string, std::string, std::less<>> own_codes;
  bool is_in_cell_styles = false;
  visit_tags(std::move(part), [&](const xml::StartTag& tag) {
    if (tag.name == "numFmt")
      own_codes.emplace(tag.attribute("numFmtId"), tag.attribute("formatCode").substr(0, 255));
    if (tag.name.ends_with("Xfs")) is_in_cell_styles = tag.name == "cellXfs";
    if (tag.name != "xf" || !is_in_cell_styles) return;
    const auto own = own_codes.find(tag.attribute("numFmtId"));
    codes_.push_back(own != own_codes.end() ? own->second : built_in_format(tag.attribute("numFmtId")));
  });
}

std::optional<std::string> NumberFormats::show(std::string_view number, std::string_view style) const {
  constexpr std::size_t exact_digits = 15;
  const std::size_t index = parse_number<std::size_t>(style).value_or(0);
  const std::string_view code = index < codes_.size() ? std::string_view(codes_[index]) : "General";
  if (number.ends_with(".0")) number.remove_suffix(2);
  if (number.size() > exact_digits || number.find_first_of("eE") != std::string_view::npos)
    return std::nullopt;
  if (equal_ignoring_case(code, "General") || code == "@" || code == "#") return std::string(number);
  if (code.find_first_not_of('0') != std::string_view::npos || !std::ranges::all_of(number, is_digit))
    return std::nullopt;
  return concat(std::string(code.size() - std::min(code.size(), number.size()), '0'), number);
}

}  // namespace idngate::input
