#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

/// Which of the labels the rule matches.
std::string matched(const std::string& rule, std::string_view labels, const std::string& before = "") {
  const TestZone zone = TestZone::with_table(lgr(
      R"(<char cp="0061" tag="vowel first"/><range first-cp="0062" last-cp="0064" tag="consonant"/><char cp="0065" tag="vowel"/><char cp="0031"/><char cp="03B1"/>)",
      concat(before, R"(<rule name="r">)", rule, R"(</rule><action disp="invalid" match="r"/>)")));
  std::vector<std::string_view> found;
  for (const std::string_view label : split_words(labels)) {
    if (zone.verdict(label).has(ReasonCode::table_rule)) found.push_back(label);
  }
  return join(found, " ");
}

std::string members(const std::string& a_class) {
  return matched(
      a_class, "a b c d e 1 α",
      R"(<class name="abc">0061 0062-0063</class><union name="ends"><class from-tag="first"/><class>0065</class></union>)");
}

}  // namespace

TEST_CASE("classes by list, tag, reference and property") {
  CHECK(members("<class>0062 0064-0065</class>") == "b d e");
  CHECK(members(R"(<class from-tag="consonant"/>)") == "b c d");
  CHECK(members(R"(<class from-tag="unused"/>)").empty());
  CHECK(members(R"(<class by-ref="ends"/>)") == "a e");
  CHECK(members(R"(<class property="sc:Grek"/>)") == "α");
  CHECK(members(R"(<class property="gc:L"/>)") == "a b c d e α");
  CHECK(members(R"(<class property="bc:EN"/>)") == "1");
  CHECK(members(R"(<class property="InSC:Number"/>)") == "1");
  for (const std::string property : {"ccc:0", "jt:U", "Dep:N"})
    CHECK(members(concat("<class property=\"", property, "\"/>")) == "a b c d e 1 α");
}

TEST_CASE("the five set operators") {
  const auto combined = [](const std::string& name) {
    return members(concat('<', name, R"(><class by-ref="abc"/><class by-ref="ends"/></)", name, '>'));
  };
  CHECK(combined("union") == "a b c e");
  CHECK(combined("intersection") == "a");
  CHECK(combined("difference") == "b c");
  CHECK(combined("symmetric-difference") == "b c e");
  CHECK(members(R"(<complement><class by-ref="abc"/></complement>)") == "d e 1 α");
}

TEST_CASE("match operators") {
  CHECK(matched(R"(<char cp="0061 0062"/>)", "ab cabc ba acb") == "ab cabc");
  CHECK(matched(R"(<start/><char cp="0061"/>)", "ab ba") == "ab");
  CHECK(matched(R"(<char cp="0061"/><any/><end/>)", "ab cab a abc") == "ab cab");
  CHECK(matched(R"(<choice><start/><char cp="0063"/></choice><char cp="0061"/>)", "a ca ba") == "a ca");
  CHECK(matched(R"(<rule by-ref="ab" count="2"/>)", "abab ab abcab",
                R"(<rule name="ab"><char cp="0061 0062"/></rule>)") == "abab");
  const auto counted = [](const std::string& count) {
    return matched(concat(R"(<start/><char cp="0061" count=")", count, R"("/><char cp="0062"/>)"),
                   "b ab aab aaab");
  };
  CHECK(counted("2") == "aab");
  CHECK(counted("0+") == "b ab aab aaab");
  CHECK(counted("2+") == "aab aaab");
  CHECK(counted("0:1") == "b ab");
  CHECK(counted("1:2") == "ab aab");
  // A greedy count gives back what the rest of the rule needs.
  CHECK(matched(R"(<start/><any count="0+"/><char cp="0062"/><end/>)", "abb aba") == "abb");
  CHECK(matched(R"(<start/><any count="63"/><end/>)", std::string(62, 'a') + ' ' + std::string(63, 'a')) ==
        std::string(63, 'a'));
}

TEST_CASE("classes past the 64th work like the first") {
  std::string others;
  for (char32_t c = 0x100; c < 0x150; ++c) append(others, "<char cp=\"", hex(c), "\"/>");
  CHECK(matched(R"(<class from-tag="vowel" count="2+"/>)", "bae bab",
                concat(R"(<rule name="filler">)", others, "</rule>")) == "bae");
}

TEST_CASE("contexts apply to each instance, and a reason names the rule and the position") {
  const TestZone zone = TestZone::with_table(lgr(
      R"(<range first-cp="0061" last-cp="0063"/><char cp="0078" when="between"/><char cp="0079" not-when="last"/><char cp="007A" when="has-c"/>)",
      R"(<rule name="between" comment="x needs a and b"><look-behind><char cp="0061"/></look-behind><anchor/><look-ahead><char cp="0062"/></look-ahead></rule>
         <rule name="last"><anchor/><look-ahead><end/></look-ahead></rule><rule name="has-c"><char cp="0063"/></rule>)"));
  CHECK(zone.faults("axbya") == "ok");
  CHECK(zone.faults("axbxby") == "table_rule@4 table_rule@6");
  CHECK(zone.faults("zac") == "ok");
  CHECK(zone.faults("zad") == "not_in_table@3 table_rule@1");
  const Reason reason = zone.verdict("xb").reasons.at(0);
  CHECK(reason.rule == "between");
  CHECK(reason.message ==
        "U+0078 LATIN SMALL LETTER X breaks the rule \"between\" of table t (x needs a and b)");
}

TEST_CASE("the longest sequence whose context holds is read first") {
  const TestZone zone = TestZone::with_table(
      lgr(R"(<char cp="0061"/><char cp="0061 0062" when="first"/><char cp="0062 0063"/>)",
          R"(<rule name="first"><look-behind><start/></look-behind><anchor/></rule>)"));
  CHECK(zone.faults("aba") == "ok");
  CHECK(zone.faults("abc") == "not_in_table@3");
  CHECK(zone.faults("aabc") == "ok");
}

TEST_CASE("the first action decides, and an invalid or blocked label is refused") {
  const TestZone zone = TestZone::with_table(lgr(a_to_z, R"(
      <rule name="q"><char cp="0071"/></rule><rule name="x"><char cp="0078"/></rule>
      <rule name="low"><start/><class count="1+">0061-0078</class><end/></rule>
      <action disp="allocatable" match="q"/><action disp="blocked" match="x"/><action disp="invalid" not-match="low"/>)"));
  CHECK(zone.faults("abc") == "ok");
  CHECK(zone.faults("qxz") == "ok");
  CHECK(zone.faults("abx") == "table_rule@3");
  CHECK(zone.faults("azb") == "table_rule@2");
}

TEST_CASE("a label whose disposition is a word of the table's own is refused") {
  for (const char* word : {"reserved", "block", "withheld"}) {
    const TestZone zone =
        TestZone::with_table(lgr(a_to_z, concat(R"(<rule name="x"><char cp="0078"/></rule><action disp=")",
                                                word, R"(" match="x"/>)")));
    CHECK(zone.faults("abc") == "ok");
    CHECK(zone.faults("abx") == "table_rule@3");
  }
}

TEST_CASE("a table is in force from validity-start through validity-end") {
  const TestZone zone = TestZone::with_table(lgr(
      a_to_z, "", "<validity-end>2021-01-31</validity-end><validity-start> 2020-01-01 </validity-start>"));
  CHECK(zone.faults("a", "", "2019-12-31") == "not_yet_effective");
  CHECK(zone.faults("a", "", "2020-01-01") == "ok");
  CHECK(zone.faults("a", "", "2021-01-31") == "ok");
  CHECK(zone.verdict("a", "", "2021-02-01").reasons.at(0).message ==
        "Table t was in force only until 2021-01-31");
}

// With backtracking, or with references written out, these would not end.
TEST_CASE("rules that are built to blow up are matched all the same") {
  const std::string many_a(62, 'a');
  std::string nested = R"(<char cp="0061"/>)";
  for (int i = 0; i < 25; ++i)
    nested = concat(R"(<rule count="0:60">)", nested, R"(<char cp="0061" count="0+"/></rule>)");
  CHECK(matched("<start/>" + nested + R"(<char cp="0062"/><end/>)",
                concat(many_a, "b ", many_a.substr(1), "cb")) == many_a + 'b');

  std::string doubling = R"(<rule name="d0"><char cp="0061" count="0:1"/></rule>)";
  for (int i = 1; i <= 50; ++i)
    append(doubling, "<rule name=\"d", i, "\"><rule by-ref=\"d", i - 1, "\"/><rule by-ref=\"d", i - 1,
           "\"/></rule>");
  CHECK(matched(R"(<start/><rule by-ref="d50" count="4000000000"/><end/>)", concat(many_a, ' ', many_a, 'b'),
                doubling) == many_a);
}

TEST_CASE("a choice that holds start or end may have a count from 1, with a warning") {
  const auto table = [](std::string_view count) {
    return lgr(concat(a_to_z, R"(<char cp="00E4" when="edge"/>)"),
               concat(R"(<rule name="edge"><look-behind><choice count=")", count,
                      R"("><start/><char cp="0061"/></choice></look-behind><anchor/></rule>)"));
  };
  const TestZone zone = TestZone::with_table(table("1+"));
  CHECK(zone.faults("äb") == "ok");
  CHECK(zone.faults("baä") == "ok");
  CHECK(zone.faults("bä") == "table_rule@2");
  CHECK(has(diagnostics_of_table("t.xml", table("1+"), Severity::warning), "allows no count"));
  CHECK(has(diagnostics_of_table("t.xml", table("2"), Severity::error), "cannot have a count"));
}

}  // namespace idngate::test
