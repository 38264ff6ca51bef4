#pragma once

#include <set>

#include "tests/unit/support.hpp"

namespace idngate::test {

// Letters that compose, marks that reorder, and a letter of the other direction.
constexpr std::u32string_view alphabet = U"aaabbq\u0301\u0323áא";

class RandomTable {
 public:
  explicit RandomTable(Dice& dice) : dice_(dice) {}

  std::string as_lgr() {
    std::string data;
    for (const std::u32string& text : entries()) {
      append(data, "<char cp='", digits(text, " "), '\'', context(8), '>');
      for (const std::u32string& target : targets(text, 0)) {
        append(data, "<var cp='", digits(target, " "), '\'',
               dice_.one_in(8) ? "" : concat(" type='", type(), '\''), context(4), "/>");
      }
      data += "</char>";
    }
    std::string rules =
        concat("<rule name='whole0'>", whole_rule(), "</rule><rule name='whole1'>", whole_rule(), "</rule>");
    append(rules, "<rule name='context0'><look-behind>", dice_.one_in(3) ? "<start/>" : "", operators(1),
           "</look-behind><anchor/></rule>");
    append(rules, "<rule name='context1'><anchor/><look-ahead>", operators(1),
           dice_.one_in(3) ? "<end/>" : "", "</look-ahead></rule>");
    for (std::size_t count = dice_.below(4); count > 0; --count) rules += action();
    return lgr(data, rules);
  }

  std::string as_text() {
    std::string table;
    for (const std::u32string& text : entries()) {
      std::array<std::vector<std::string>, 2> columns;
      for (const std::u32string& target : targets(text, 1))
        columns.at(dice_.below(2)).push_back(digits(target, " "));
      append(table, digits(text, " "), ';', join(columns[0], ","), ';', join(columns[1], ","), '\n');
    }
    return table;
  }

 private:
  static std::string digits(std::u32string_view text, std::string_view separator) {
    std::vector<std::string> parts;
    for (const char32_t c : text) parts.push_back(hex(c));
    return join(parts, separator);
  }

  std::set<std::u32string> entries() {
    std::set<std::u32string> texts{U"a"};
    for (int i = 0; i < 12; ++i) texts.insert(dice_.text(alphabet, 1, i < 9 ? 1 : 3));
    return texts;
  }

  std::set<std::u32string> targets(const std::u32string& source, std::size_t shortest) {
    std::set<std::u32string> texts;
    for (std::size_t count = dice_.below(4); count > 0; --count) {
      texts.insert(dice_.one_in(5)   ? source
                   : dice_.one_in(4) ? dice_.text(alphabet, shortest, 2)
                                     : dice_.text(alphabet, 1, 1));
    }
    return texts;
  }

  const char* type() {
    return dice_.pick(
        std::array{"blocked", "allocatable", "allocatable", "activated", "invalid", "x", "x", "y"});
  }

  std::string context(std::size_t rarity) {
    if (!dice_.one_in(rarity)) return "";
    const char* attribute = dice_.one_in(2) ? " when='" : " not-when='";
    return concat(attribute, dice_.pick(std::array{"context0", "context1", "whole0"}), '\'');
  }

  std::string operators(int depth) {
    std::string out;
    for (std::size_t left = 1 + dice_.below(2); left > 0; --left) {
      const std::string count =
          dice_.one_in(3) ? concat(" count='", dice_.pick(std::array{"0+", "1+", "2", "0:1", "1:3"}), '\'')
                          : "";
      const std::size_t kind = dice_.below(depth > 0 ? 5 : 3);
      if (kind == 0) append(out, "<any", count, "/>");
      if (kind == 1) append(out, "<char", count, " cp='", digits(dice_.text(alphabet, 1, 2), " "), "'/>");
      if (kind == 2) append(out, "<class", count, '>', digits(dice_.text(alphabet, 1, 4), " "), "</class>");
      if (kind == 3) append(out, "<rule", count, '>', operators(depth - 1), "</rule>");
      if (kind == 4) append(out, "<choice", count, "><char cp='0062'/>", operators(depth - 1), "</choice>");
    }
    return out;
  }

  std::string whole_rule() {
    const std::size_t ends = dice_.below(4);
    return concat((ends & 1) != 0 ? "<start/>" : "", operators(2), (ends & 2) != 0 ? "<end/>" : "");
  }

  std::string action() {
    std::string out = concat("<action disp='",
                             dice_.pick(std::array{"invalid", "blocked", "allocatable", "activated"}), '\'');
    out += dice_.pick(std::array{"", "", " match='whole0'", " match='whole1'", " not-match='whole1'"});
    if (dice_.one_in(4)) return out + "/>";
    append(out, dice_.pick(std::array{" any-variant='", " all-variants='", " only-variants='"}), "x ");
    return concat(out, type(), "'/>");
  }

  Dice& dice_;
};

}  // namespace idngate::test
