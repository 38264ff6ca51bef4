#pragma once

#include <map>

#include "core/base/xml_parser.hpp"
#include "core/input/bytes/archive.hpp"

/// The parts of a workbook (ECMA-376) that its sheets refer to. Writers differ in prefixes and in the paths
/// of the parts, so elements go by their local names and parts by their relationships.
namespace idngate::input {

/// Shows each start tag of a part.
void visit_tags(Source part, const std::function<void(const xml::StartTag&)>& visit);

struct Relationship {
  std::string type;
  std::string part;
};

/// By their ids.
std::map<std::string, Relationship, std::less<>> relationships_of(Zip& zip, const std::string& part);

/// Whether text belongs to a cell's value. A string's phonetic reading, in <rPh>, has <t> elements too.
struct ValueText {
  std::size_t phonetic_depth = 0;
  bool is_wanted = false;

  void open(std::string_view name, std::size_t depth);
  void close(std::size_t depth);
};

class SharedStrings {
 public:
  void read(Source part);
  std::optional<std::string_view> at(std::string_view number) const;

 private:
  class Reader;

  std::string text_;
  std::vector<std::size_t> starts_;
};

/// "_x005F_" is an underscore.
std::string without_workbook_escapes(std::string_view text);

class NumberFormats {
 public:
  void read(Source part);

  /// A number as a style shows it. Nothing if that is a date, or otherwise no plain number.
  std::optional<std::string> show(std::string_view number, std::string_view style) const;

 private:
  std::vector<std::string> codes_;  ///< By style.
};

}  // namespace idngate::input
