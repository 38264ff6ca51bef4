#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

std::string report_on_text(const std::string& table, Severity severity = Severity::error) {
  return diagnostics_of_table("t.txt", table, severity);
}

}  // namespace

TEST_CASE("a text table reads the same however it is written") {
  for (const std::string table :
       {"U+0061\nU+0062\nU+00FC", "0061\r\n0062\r\n00fc\r\n",
        "\uFEFFu+0061..u+0062\r\r  U+00FC\t# \xFC in Latin-1",
        "Reference 1 Some book\nVersion 1 20020701\n0061(1);;\n0062(1,2);0062(1);\n00FC(1);;",
        "U+0061|U+0061\nU+0062\nU+00FC|",
        "U+0061 .. U+0062\nU+00FC   LATIN SMALL LETTER U WITH DIAERESIS\nU+0061",
        "Script: Latin\n\nU+0061\nU+0062\n,,\nU+00FC",
        "0x0061 a\nU+0062 (b)\n\n2. More letters\n-----\nü U+00FC\nEnd of the table",
        "<!-- U+0063 --><HTML><title>U+0063</title><p>2019<pre>U+0061\n<b>U+</b>0062 # "
        "&lt;\n</pre><script>\nU+0063\n</script>U+00FC<br><s>U+0063</s>",
        "<table><tr><th>No.<th>Unicode<th>Note<tr><td>1000<td><p>0061</p><td>not "
        "U+0063<tr><td>1001<td>0062<tr><td>1002<td>&nbsp;00FC</table>",
        "<!DOCTYPE "
        "html><table><tr><td>Menu<td><font>U+0061<br>U+0062<table><tr><td>ü<td>U+00FC</table></table>"}) {
    INFO(table);
    const TestZone zone = TestZone::with_table(table);
    CHECK(zone.faults("abü") == "ok");
    CHECK(zone.faults("acü") == "not_in_table@2");
  }
}

TEST_CASE("a mark of a sequence is valid only there") {
  for (const std::string sequence : {"U+0071 U+0301", "U+0071-U+0301", "0071 0301"}) {
    const TestZone zone = TestZone::with_table("U+0078\n" + sequence);
    CHECK(zone.faults("xq\u0301") == "ok");
    CHECK(zone.faults("x\u0301") == "not_in_table@2");
    CHECK(zone.faults("qx") == "not_in_table@1");
  }
}

TEST_CASE("RFC 4290 variants are blocked, and need not be in the repertoire") {
  const TestZone zone = TestZone::with_table("U+0061\nU+00DF|U+0073-U+0073:U+03B2\nU+00DF|U+0062");
  CHECK(zone.variants("aß") == "ab:blocked ass:blocked aβ:blocked");
  CHECK(zone.faults("aβ") == "not_in_table@2");
}

TEST_CASE("a page's columns are variants only where its header says so") {
  const std::string row = "<tr><td>U+00DF<td>U+0073 U+0073<br>U+03B2 (β)<tr><td>U+0061<td>-</table>";
  CHECK(TestZone::with_table("<table><tr><th>Code point<th>Variants" + row).variants("aß") ==
        "ass:blocked aβ:blocked");
  CHECK(has(report_on_text("<table>" + row), "this row has code points in several cells"));
  CHECK(has(report_on_text("<p>U+0061<p>Since May also U+00E4.", Severity::warning), "is read as prose"));
}

TEST_CASE("RFC 3743 activates a label made only of preferred variants") {
  const TestZone zone = TestZone::with_table(
      "U+0061(1);U+0062(1,3);U+0062(2),U+0063 U+0063\nU+0078;U+0078;U+0079\nU+007A;;\nU+0062");
  CHECK(zone.variants("ax") == "ay:blocked bx:activated by:blocked ccx:blocked ccy:blocked");
  CHECK(zone.variants("az") == "bz:blocked ccz:blocked");
  CHECK(zone.faults("xz") == "ok");
}

TEST_CASE(
    "a preferred variant outside the repertoire is blocked, and a lender's goes by the borrower's "
    "repertoire") {
  CHECK(TestZone::with_table("U+03BF;U+006F;\nU+03BA;U+006B;").variants("κο") ==
        "ko:blocked kο:blocked κo:blocked");
  CHECK(
      TestZone::with_table("U+03BF;U+006F;", R"("variants": {"mode": "table", "skip_types": ["preferred"]})")
          .variants("ο")
          .empty());
  const auto borrowing = [](const std::string& table) {
    return TestZone(
               {{"own", table},
                {"lent", "U+00E4;U+00E5;"},
                {"zone.json",
                 R"({"zones": ["test"], "tables": [{"tag": "t", "file": "own"}], "variants": {"mode": "table", "from": "lent"}})"}})
        .variants("ä", "t");
  };
  CHECK(borrowing("U+00E4\nU+00E5") == "å:activated");
  CHECK(borrowing("U+00E4") == "å:blocked");
}

TEST_CASE("a page sells nothing that it hides or excludes") {
  const std::string head =
      "<html><style>/* x */ .old, b#gone { display : none } @media print { p { display: none } .a { display: "
      "none } }</style>"
      "<table><tr><th>Code point<th>Name";
  for (const std::string rest :
       {"<th>Variant<th>Note<tr><td rowspan=2>U+00E4<td rowspan=2>a<td>U+00E0<td>b<tr><td>U+00DF<td>c",
        "<th>Variant<tr><td>U+00E4<td>a<td>U+00E0<tr><td><td><td>U+00DF",
        "<th>Status<tr><td>U+00E4<td>a<td>allowed<tr><td>U+00DF<td>s<td>not allowed",
        "<th>Permitted?<tr><td>U+00E4<td>a<td>Yes<tr><td>U+00DF<td>s<td>No",
        "<tr><td>U+00E4<td>a</table><table><tr><th>Disallowed code points<th>Name<tr><td>U+00DF<td>s",
        "<tr class=a><td>U+00E4<td>a<tr hidden><td>U+00DF<td>s",
        "<tr><td>U+00E4<td>a<tr style='DISPLAY: none'><td>U+00DF<td>s",
        "<tr><td>U+00E4<td>a<tr class='x old'><td>U+00DF<td>s",
        "<tr><td>U+00E4<td>a</table><b id=gone>U+00DF</b>", "<tr><td>U+00E4<td>a<tr><td><td>U+00DF"}) {
    INFO(rest);
    const TestZone zone = TestZone::with_table(head + rest);
    CHECK(zone.faults("ä") == "ok");
    CHECK(zone.faults("ß") == "not_in_table@1");
  }
  CHECK(has(report_on_text("Disallowed code points\nU+00DF\nAllowed code points\nU+00E4"), "would be sold"));
  CHECK(
      has(report_on_text(
              "<table><tr><th>Code<th>Name<tr><td>U+00E4<td>a<tr><td colspan=2>Excluded<tr><td>U+00DF<td>s"),
          "would be sold"));
  CHECK(report_on_text("All other characters are not allowed.\nU+00E4").empty());
}

TEST_CASE("a page's variant is never dropped") {
  const std::string head = "<table><tr><th>Code point<th>Variants<tr><td>U+00F6<td>";
  for (const std::string cell :
       {"U+00F2, ó (U+00F3)", "ò (U+00F2) ó (U+00F3)", "U+00F2 ò U+00F3 ó", "U+00F2/U+00F3"})
    CHECK_MESSAGE(TestZone::with_table(head + cell).variants("ö") == "ò:blocked ó:blocked", cell);
  CHECK(has(report_on_text(head + "U+00F2, ó"), "must be written as code points"));
  CHECK(TestZone::with_table(
            "<table><tr><th rowspan=2>Code point<th colspan=2>Variant<tr><th>Glyph<th>Code point"
            "<tr><td>U+00F6<td>ò<td>U+00F2")
            .variants("ö") == "ò:blocked");
}

TEST_CASE("a dash may stand between an entry and its name") {
  CHECK(TestZone::with_table("U+AA80 - TAI VIET LETTER LOW KO\nU+AA81 - TAI VIET HIGH KO")
            .faults("\uAA80\uAA81") == "ok");
}

TEST_CASE("a line that looks like an entry and does not parse is an error") {
  for (const auto& [line, message] : Files{{"U+00GZ", "\"00GZ\" is not a code point"},
                                           {"U+61", "\"61\" is not a code point"},
                                           {"U+D800", "a surrogate"},
                                           {"U+110000", "beyond Unicode"},
                                           {"U+0062..U+0061", "runs backwards"},
                                           {"U+0061..", "not a code point"},
                                           {"U+0061|U+0062:", "not a code point"},
                                           {"U+0061 U+", "not a code point"},
                                           {"U+0061;U+0062(1", "cannot read \"(1\""},
                                           {"U+0061, U+0062", "cannot read \", U+0062\""},
                                           {"U+0061 -> U+0062", "not a code point"},
                                           {"U0061", "not a code point"},
                                           {"U+0061-U+007A", "write U+0061..U+007A or U+0061 U+007A"},
                                           {"also 00E4", "neither an entry nor a # comment"},
                                           {"ä ö ü", "neither an entry nor a # comment"},
                                           {"Not allowed:\nU+00E4", "would be sold"}}) {
    const std::string errors = report_on_text("U+0030\n" + line);
    CHECK_MESSAGE((errors.starts_with("t.txt:2: error: ") && has(errors, message)), errors);
  }
  CHECK(report_on_text("# nothing\n") == "t.txt: error: the table lists no code points");
  CHECK(has(report_on_text("U+00GZ\nU+0061\nU+00HZ"), "t.txt:3: error"));
  CHECK(has(report_on_text("Heading\nU+0061", Severity::warning),
            "t.txt:1: warning: this line is read as a heading"));
}

}  // namespace idngate::test
