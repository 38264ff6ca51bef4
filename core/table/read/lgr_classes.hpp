#pragma once

#include <unicode/uniset.h>

#include <map>

#include "core/table/read/lgr_syntax.hpp"

namespace idngate::table::lgr {

/// Works out character classes (RFC 7940 section 6.2). Throws InputError.
class ClassReader {
 public:
  static bool is_class(const xml::Element& element);

  void tag(std::string_view tag, CharClass::Range range);

  /// Reads a child of <rules>.
  void define(const xml::Element& element, FileReport& report);

  /// Reads a match operator, and gives its index in `classes`. Equal classes get the same index.
  Id use(const xml::Element& element, FileReport& report, std::vector<CharClass>& classes);
  Id use(char32_t literal, std::vector<CharClass>& classes);

 private:
  struct Class {
    icu::UnicodeSet members;
    std::string property;
  };

  /// `own_attribute` is the one that the element's place permits: `name`, `count` or none.
  Class read(const xml::Element& element, std::string_view own_attribute, FileReport& report);
  Class read_simple(const xml::Element& element, FileReport& report);
  Id intern(const Class& found, std::vector<CharClass>& classes);

  std::map<std::string, icu::UnicodeSet, std::less<>> tagged_;
  std::map<std::string, Class, std::less<>> named_;
  std::map<std::u32string, Id> interned_;
  std::size_t ranges_handled_ = 0;
};

}  // namespace idngate::table::lgr
