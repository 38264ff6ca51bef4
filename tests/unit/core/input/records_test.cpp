#include "core/input/formats/csv.hpp"
#include "tests/fuzz/packing.hpp"
#include "tests/unit/core/input/reading.hpp"

namespace idngate::test {

TEST_CASE("a file of names reads the same however a spreadsheet saves it") {
  const std::string with_title =
      "Domains, all of them;;\nAs of 1.2.2024;;\n\nName;LANG;Domain\nAda;no; ü.tel \n\"B; \"\"C\"\"\n "
      "D\";;\"b.tel\"";
  for (const std::string file :
       {"name,tag\nü.tel,no\nb.tel,", "\uFEFFDomain Name;Language\r\nü.tel;no\r\n;\r\nb.tel;\r\n",
        "ü.tel\tno\rb.tel", "sep=|\nü.tel|no\nb.tel", with_title.c_str(),
        "Domains,\ndomain,tag\nü.tel,no\ndomain,tag\nb.tel,", "# a note, with commas, here\nü.tel,no\nb.tel",
        "name,tag,note\nü.tel,no,caf\xE9\nb.tel"}) {
    CHECK_MESSAGE(names_in(file) == "ü.tel/no b.tel/", file);
  }
  CHECK(names_in("My list\nDomain\na.tel\nb.tel") == "a.tel/ b.tel/");
  CHECK(names_in("name\na|b.tel\nc.tel,d\ne.tel\nf.tel") == "a|b.tel/ c.tel,d/ e.tel/ f.tel/");
  CHECK(names_in("Domains\na.tel;no\nb.tel;is") == "a.tel/no b.tel/is");
  CHECK(names_in("domain\na", {.zone = "tel"}) == "domain.tel/ a.tel/");
  CHECK(names_in("id;Navn;Språk\n1;a.tel;no", {.name_column = "navn", .tag_column = "Språk"}) == "a.tel/no");
  CHECK(names_in("id;Navn;x\n1;a.tel;no", {.name_column = "2", .tag_column = "3"}) == "a.tel/no");
  CHECK(names_in("1;a.tel;no", {.name_column = "2"}) == "a.tel/");
  CHECK(names_in("\xBF.pl", {.encoding = "windows-1250"}) == "ż.pl/");
}

TEST_CASE("a file of names reads the same in every format, and in gzip") {
  const std::string sheet =
      R"(<x:worksheet xmlns:x="m"><x:sheetData><x:row><x:c r="B1" t="s"><x:v>0</x:v></x:c>
      <x:c r="AA1" t="inlineStr"><x:is><x:t>Lang</x:t></x:is></x:c></x:row><x:row><x:c/><x:c t="s"><x:v>1</x:v></x:c>
      <x:c r="AA2" t="str"><x:f>A1</x:f><x:v>no</x:v></x:c></x:row><x:row r="9"><x:c r="B9" t="s"><x:v>2</x:v></x:c></x:row>
      </x:sheetData></x:worksheet>)";
  const std::string workbook = zip(
      {{"_rels/.rels", R"(<R><Relationship Id="1" Type="x/officeDocument" Target="/wb/main.xml"/></R>)"},
       {"wb/main.xml", R"(<w xmlns:r="r"><sheet name="Notes" r:id="n"/><sheet name="Names" r:id="s"/></w>)"},
       {"wb/_rels/main.xml.rels",
        R"(<R><Relationship Id="s" Target="../s.xml"/><Relationship Id="n" Target="n.xml"/>
          <Relationship Id="t" Type="x/sharedStrings" Target="t.xml"/></R>)"},
       {"wb/t.xml",
        "<sst><si><t>Domain</t></si><si><r><t>ü</t></r><r><t>.tel</t></r><rPh><t>x</t></rPh></"
        "si><si><t>b.tel</t></si></sst>"},
       {"wb/n.xml", R"(<w><d><row><c t="inlineStr"><is><t>About this file</t></is></c></row></d></w>)"},
       {"s.xml", sheet}});
  for (
      const std::string& file : std::vector<std::string>{
          "Domain Name,Language Code\nü.tel,no\nb.tel,NULL",
          "name\tidnTableId\nü.tel\tno\nb.tel\t\\N",
          "Nr;Osoite;Merkistö;Maa;Country\n1;ü.tel;no;Suomi;is\n2;b.tel;;Norja;no",
          "Name,Web,Locked,X\nAda,ü.tel,no,no\nBo,b.tel,no,(null)",
          "7,ü.tel,2020,no\n8,b.tel,2021,",
          "report.csv\n=======\nDOMÄNE;Sprache\nü.tel;no\nb.tel;",
          " name  | tag \n-------+-----\n ü.tel | no\n b.tel | \n(2 Zeilen)\n\nTime: 0.3 ms",
          R"(mysql> select 1;
+-------+------+
| name  | tag  |
+-------+------+
| ü.tel | no   |
| b.tel | NULL |
+-------+------+
2 rows in set (0.00 sec))",
          "┌──┬──┐\n│ name │ tag │\n├──┼──┤\n│ ü.tel │ no │\n│ b.tel │ │\n└──┴──┘",
          "| name | tag |\n|:---|---|\n| ü.tel | no |\n| b.tel | |",
          R"(
ID DOMAIN NAME TAG NOTE
-- ----------- --- ----
 1 ü.tel       no  a b

ID DOMAIN NAME TAG NOTE
-- ----------- --- ----
 2 b.tel           c

2 rows selected.)",
          "```csv\nname,tag\nü.tel,no\nb.tel,\n```\n",
          "```json\n// An export\n[[\"ü.tel\", \"no\"], [\"b.tel\"]]\n```\n",
          "name,tag\n----,---\nü.tel,no\nb.tel,NULL\n\n(2 rows affected)",
          R"({"name": "\u00fc.tel", "ns": [{}], "tag": "no"}
{"tag": null, "name": "b.tel"}
)",
          R"([{"fqdn": "ü.tel", "idn": {"t": "no"}}, {"fqdn": "b.tel"}])",
          R"({"note": "[{", "rows": [["ü.tel", "no"], ["b.tel", null]], "count": 2})",
          R"(<r><row><field name="domain">ü.tel</field><field name="lang">no</field></row><row><field name="domain">b.tel</field></row></r>)",
          R"(<deposit xmlns="urn:ietf:params:xml:ns:rdeDomain-1.0" type="FULL"><deletes><delete><name>c.tel</name></delete></deletes><contents>
              <domain><name>ü.tel</name><ns><name>x</name></ns><idnTableId>no</idnTableId></domain><domain><name>b.tel</name></domain></contents></deposit>)",
          zip({{"names.csv", "ü.tel,no\nb.tel"}}),
          workbook}) {
    CHECK_MESSAGE(names_in(file, {.knows_policies = true}) == "ü.tel/no b.tel/", file);
    CHECK_MESSAGE(names_in(gzip(file.substr(0, 9)) + gzip(file.substr(9)), {.knows_policies = true}) ==
                      "ü.tel/no b.tel/",
                  file);
  }
  CHECK(names_in(R"({"name": "a.tel", "ns": ["ns.example"]})") == "a.tel/");
  CHECK(names_in(R"({"domains": ["a.tel", "b.tel"]})") == "a.tel/ b.tel/");
}

TEST_CASE("tags that begin only after many plain names are found") {
  std::string csv = "Domain,X\n";
  std::string lines;
  for (int i = 0; i < 5000; ++i) {
    csv += "a.tel,\n";
    lines += "{\"name\": \"a.tel\"}\n";
  }
  CHECK(names_in(csv + "ü.tel,no", {.knows_policies = true}).ends_with(" a.tel/ ü.tel/no"));
  CHECK(names_in(lines + R"({"name": "ü.tel", "tag": "xx"})").ends_with(" a.tel/ ü.tel/xx"));
}

TEST_CASE("a file that may have lost names is refused") {
  const std::string packed = gzip("a.tel\nb.tel\n");
  for (const auto& [file, cause] :
       Files{{packed.substr(0, packed.size() - 3), "cut short"},
             {gzip(std::string(40 << 20, '\n')), "more than 200 times its size"},
             {R"([{"name": "a.tel"},)", "cut short"},
             {R"({"old": [{"name": "a.tel"}], "new": [{"name": "b.tel"}]})", "second list"},
             {"<r><row><name>a.tel</name></row>", "malformed XML"},
             {"<lgr/>", "no <record> or <row>"},
             {"-[ RECORD 1 ]--\nname | a.tel", "one field a line"},
             {"Domain,A,B\nü.tel,no,is", "use --tag-column"},
             {zip({{"a", "a.tel"}, {"b", "b.tel"}}), "has 2 files"},
             {"\xD0\xCF\x11\xE0", "save it as .xlsx or CSV"}}) {
    CHECK_CASE(has(names_in(file, {.knows_policies = true}), cause), cause);
  }
}

TEST_CASE("a file of names that cannot be told is refused with the cause") {
  CHECK(names_in("a.pl\n\xBF.pl").starts_with("2: this line is not UTF-8"));
  CHECK(names_in("id;Navn;x\n1;a.tel;no").starts_with("1: cannot tell which column"));
  CHECK(names_in("name,tag\na.tel,no", {.tag_column = "sprog"}) == "1: the header has no column \"sprog\"");
  CHECK(names_in("name\n\"a.tel\nb.tel") == "2: a quote that opens here is never closed");
  CHECK(names_in("name\na.tel", {.wants_holders = true})
            .starts_with("1: the header must name the columns registrar"));
  CHECK(names_in("PK\3\4....").starts_with("0: this is a workbook"));
  CHECK(names_in(std::string(2 << 20, 'a')) == "1: this line is longer than 1 MiB");
}

TEST_CASE("lines keep their numbers across the pieces of a long file") {
  for (const std::size_t shift : {0U, 1U, 2U, 3U, 4U, 5U}) {
    std::string file = std::string(shift, ' ');
    for (int i = 0; i < 30'000; ++i) file += "a.pl\r\n";
    CHECK(names_in(file + "\xFF").starts_with("30001: "));
  }
}

TEST_CASE("a zone file gives each delegated name once") {
  CHECK(names_in(R"($TTL 1h
$ORIGIN Tel.
@ IN SOA ns.nic.tel. hostmaster ( 1 ; serial (
    2 3 4 5 )
  NS ns.nic
XN--TDA 300 IN NS ns1.example.
        IN 1d ns ns2.example.
ns.nic A 192.0.2.1
text TXT "a ; ( NS"
b.tel. NS ns1.example.
xn--tda NS ns3.example.
$ORIGIN co
c DS 1 2 3 AB
	NS (
  ns1.example. )
)") == "xn--tda.tel/ b.tel/ c.co.tel/");
  CHECK(names_in("a IN NS ns1.example.", {.zone = "tel."}) == "a.tel/");
  CHECK(names_in("$ORIGIN t\\101l.\n\\083kle\\p NS x.\nsklep NS y.\na\\.b NS x.") ==
        "sklep.tel/ a\\46b.tel/");
  CHECK(names_in("$ORIGIN tel.\n\\256 NS x.").starts_with("2: an escape"));
  CHECK(names_in("a IN NS ns1.example.").starts_with("1: this name is relative"));
  CHECK(names_in("$ORIGIN tel.\n$INCLUDE more").starts_with("2: \"$include\" is not supported"));
  for (const std::string record : {"a IN\u00A0NS x.", "a IN NS\u00A0x.", "a\u00A0NS\u00A0x.", "a 300 IN"})
    CHECK(names_in("$ORIGIN tel.\n \n; note\n" + record).starts_with("4: this record has no type"));
  CHECK(names_in("$ORIGIN tel.\na NS ( x.").starts_with("2: the parentheses"));
}

TEST_CASE("a written cell is no formula, and reads back as it was") {
  std::string row;
  input::append_row(row, {"=1+1", "-a", "'@x", "a;=b", "q\"", "plain"});
  CHECK(row == "'=1+1,'-a,''@x,\"a;=b\",\"q\"\"\",plain\n");
  std::vector<std::string> cells;
  input::split_row(row, ',', cells);
  for (std::string& cell : cells) cell = std::string(input::without_guard(cell));
  CHECK(join(cells, " ") == "=1+1 -a '@x a;=b q\" plain");
}

}  // namespace idngate::test
