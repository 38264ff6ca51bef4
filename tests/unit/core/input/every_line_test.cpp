#include "core/base/date.hpp"
#include "core/input/bytes/encoded_twice.hpp"
#include "tests/fuzz/packing.hpp"
#include "tests/unit/core/input/reading.hpp"

namespace idngate::test {
namespace {

std::string holders_in(const std::string& bytes) {
  return names_in(bytes, {.wants_holders = true, .knows_policies = true, .needs_all_names = true});
}

std::string workbook_with(const std::string& rows, const std::string& after = "") {
  const auto text = [](const std::string& cell) {
    return R"(<c t="inlineStr"><is><t>)" + cell + "</t></is></c>";
  };
  return zip(
      {{"xl/workbook.xml", R"(<w xmlns:r="r"><sheet name="S" r:id="s"/></w>)"},
       {"xl/_rels/workbook.xml.rels",
        R"(<R><Relationship Id="s" Target="s.xml"/><Relationship Id="t" Type="x/styles" Target="t.xml"/></R>)"},
       {"xl/t.xml",
        R"(<s><numFmt numFmtId="164" formatCode="00000"/><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
                  <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></s>)"},
       {"xl/s.xml", concat("<w><d><row>", text("domain"), text("registrar"), text("registrant"), "</row>",
                           rows, "</d>", after, "</w>")}});
}

std::string deposit_with(const std::string& header, const std::string& objects) {
  return concat(
      R"(<deposit type="FULL" xmlns="urn:ietf:params:xml:ns:rdeDomain-1.0"><watermark>2026-03-01T00:00:00Z</watermark>)",
      "<contents><header>", header, "</header>", objects, "</contents></deposit>");
}

/// Those of these labels that a list reserves, or its errors.
std::string reserved_by(const std::string& list) {
  const Files files{{"list", list}, {"zone.json", R"({"zones": ["test"], "reserved": ["list"]})"}};
  if (std::string errors = diagnostics_of(files); !errors.empty()) return errors;
  const TestZone zone(files);
  std::vector<std::string> labels = {"1", "tech", "nic", "whois"};
  std::erase_if(labels, [&](const std::string& label) { return zone.faults(label) == "ok"; });
  return join(labels, " ");
}

}  // namespace

TEST_CASE("no row is dropped or shifted for how it looks") {
  for (
      const auto& [file, rows] : Files{
          {"order,domain,registrar,registrant\n# note, here\n#1002,a.tel,r,x\n#N/A,b.tel,r,y\n",
           "a.tel//r/x b.tel//r/y"},
          {"#,domain,registrar,registrant\n1,a.tel,r,x,,\n", "a.tel//r/x"},
          {"id  domain  tag  registrar  registrant\n--  ------  ---  ---------  ----------\n1   a.tel        "
           "r          Acme Inc. \n"
           "2   ż.tel        rowan      Jan Nowak \n",
           "a.tel//r/Acme Inc. ż.tel//rowan/Jan Nowak"},
          {" registrar | domain | registrant \n-----------+--------+------------\n 山 | a    | a.tel  | "
           "\"b\"\n(1 row)\n",
           "a.tel//山 | a/\"b\""},
          {"domain|registrar|registrant\na.tel|\"r\"|5\" disk\n(1 row)\n", "a.tel//\"r\"/5\" disk"},
          {"domain\tregistrar\tregistrant\na.tel\t\"r\"\"\"\t\"a\tb\"\n", "a.tel//r\"/a\tb"},
          {"domain\tregistrar\tregistrant\na.tel\tr\ta\\\\b\n", "a.tel//r/a\\b"},
          {"domain\tregistrar\tregistrant\na.tel\tr\t\"a\nb\"\n", "a.tel//r/a\nb"},
          {"registrar domain note registrant \n--------- ------ ---- ----------\nr         a.tel  ＡＢ x\n",
           "a.tel//r/x"},
          {"'domain','registrar','registrant'\n'a.tel','O''Neil, Inc',NULL\n", "a.tel//O'Neil, Inc/"},
          {"domain,registrar,registrant\na.tel,'=r,x\n", "a.tel//'=r/x"},
          {"Domain,Registrar,Registrar ID,Registrant,Holder\na.tel,One,r,x,x\n", "a.tel//r/x"},
          {R"({"columns": ["domain", "registrant", "registrar"], "index": [0], "data": [["a.tel", "NULL", -7],]})",
           "a.tel//-7/NULL"},
          {R"([{"name": "a.tel", "registrar": {"id": "r", "name": "One"}, "registrant": 1.50}])",
           "a.tel//r/1.50"},
          {gzip("a.tel,,r,x\n") + std::string(100'000, '\0'), "a.tel//r/x"},
          {workbook_with(
               R"(<row><c t="str"><v>a.tel</v></c><c t="str"><v>r_x005F_x0041_</v></c><c s="1"><v>42</v></c><c t="e"><v>#N/A</v></c></row>
               <row><c t="str"><v>b.tel</v></c><c r="C3"><v>7</v></c></row>)",
               R"(<mergeCells><mergeCell ref="B2:B3"/></mergeCells>)"),
           "a.tel//r_x0041_/00042 b.tel//r_x0041_/7"}}) {
    CHECK(holders_in(file) == rows);
  }
}

TEST_CASE("what cannot be read with certainty is an error with its line") {
  const std::string header = "domain,registrant,registrar";
  const std::string psql = " domain | registrar \n--------+-----------\n a.tel  | r\n";
  const auto cell = [](const std::string& third) {
    return workbook_with(R"(<row><c t="str"><v>a.tel</v></c><c><v>1</v></c>)" + third + "</row>");
  };
  for (const auto& [file, error] :
       Files{{header + "\na.tel,Acme, Inc,r\n", "2: this row has 4 cells, and the header 3"},
             {header + ",tag\na.tel,Acme, Inc,r,\n", "2: this row has 5 cells"},
             {header + ",note\na.tel,x,r,\"5\nb.tel,x,r,\"7\n", "2: a quote that opens here does not close"},
             {header + "\n#N/A,x,r\n", "2: a spreadsheet's error"},
             {header + ",holder\na.tel,x,r,y\n",
              R"(2: both "registrant" and "holder" may have the registrants)"},
             {header + "\na.tel,x,r\ndomain,registrar,registrant\nb.tel,r,x\n", "3: this is a second header"},
             {header + "\na.tel,MÃ¼ller,r\n", "2: \"MÃ¼ller\" looks like \"Müller\""},
             {header + "\na.tel,M\uFFFDller,r\n", "2: \"M\uFFFDller\" has U+FFFD"},
             {psql + " Time: ", "4: the table is cut short"},
             {psql + "(2 rows)\n", "4: this line counts 2 rows, and the table has 1"},
             {psql, "3: the table lacks its count"},
             {psql + "        | more\n(1 row)\n", "4: this line has no name"},
             {psql + "(1 row)\n b.tel  | r\n", "5: this line comes after the end"},
             {"| domain | registrar |\n|---|---|\n| a.tel | r | s |\n", "3: this line does not fit"},
             {"||||\n--\n|\na.tel\n", "1: this line does not fit"},
             {"+--------+-----------+\n| domain | registrar |\n+--------+-----------+\n| a.tel  | r         "
              "|\n",
              "4: the table is cut short"},
             {R"({"tel": ["a.tel"], "pl": ["b.pl"]})", "1: the JSON has a second list"},
             {R"({"total": 2, "rows": [{"name": "a.tel", "registrar": "r"}]})",
              "0: the JSON counts 2 rows and has 1"},
             {R"([{"name": "a.tel", "registrar": "r", "registrar": "s"}])", "1: column 2 is given twice"},
             {cell(R"(<c t="e"><v>#REF!</v></c>)"), "2: column 3 has the error"},
             {cell(R"(<c s="2"><v>45000</v></c>)"), "2: column 3 has a date"},
             {cell("<c><f>A1</f></c>"), "2: column 3 has a formula"}}) {
    const std::string got = holders_in(file);
    CHECK(got.substr(0, error.size()) == error);
  }
  CHECK(names_in("a,,r,x\nb.tel,,r,y", {.zone = "tel", .wants_holders = true, .knows_policies = true}) ==
        "a.tel//r/x b.tel//r/y");
  CHECK(names_in("a.tel\nM\xFCller.tel", {.encoding = "utf-8"})
            .starts_with("2: this line has bytes that are not utf-8"));
}

TEST_CASE("text that was encoded twice is told from words that only could be") {
  for (const std::string text : {"Å¼ubr", "ĹĽubr", "РјРёСЂ", "РїСЂРёРІРµС‚", "å±±"})
    CHECK_MESSAGE(input::encoded_twice(text), text);
  for (const std::string text : {"ÚŽAS", "księżą", "піємії", "PĂŞUNE", "Сі", "Müller", "É®", "山田", "SÃO"})
    CHECK_MESSAGE(!input::encoded_twice(text), text);
}

TEST_CASE("a deposit gives its time and its variants, and must match its count") {
  const std::string objects =
      "<domain><name>b.tel</name><originalName>a.tel</originalName><clID>r</clID></domain>"
      "<NNDN><aName>c.tel</aName><originalName>a.tel</originalName><nameState>mirrored</nameState></NNDN>"
      "<NNDN><aName>d.tel</aName><originalName>a.tel</originalName><nameState>blocked</nameState></NNDN>";
  const auto count = [](int number, const std::string& more = "") {
    return concat(R"(<count uri="urn:ietf:params:xml:ns:rdeDomain-1.0" )", more, '>', number, "</count>");
  };
  input::Facts facts;
  CHECK(names_in(deposit_with(count(1), objects), {.wants_holders = true}, &facts) ==
        "b.tel//r/ joins a.tel c.tel/// mirrors a.tel");
  CHECK(facts.time == parse_time("2026-03-01"));
  CHECK(facts.why_incomplete.empty());
  CHECK(names_in(deposit_with(count(1, R"(rcdn="tel")") + count(0, R"(rcdn="pl")"), objects)) ==
        "b.tel/ joins a.tel");
  CHECK(has(names_in(deposit_with(count(2), objects)), "the header counts 2 domains, and the deposit has 1"));
  names_in("$ORIGIN tel.\na NS x.", {}, &facts);
  CHECK(has(facts.why_incomplete, "on hold"));
}

TEST_CASE("a reserved list finds its columns") {
  for (const std::string list :
       {"nic\nwhois # a note\n", "nic,FULLY_BLOCKED\nwhois,tech, or so\n", "nic,domain\nwhois,domain\n",
        "id,created_at,name\n1,2026-01-05,nic.test\n2,2026-01-05,whois.test\n", "id,name\n1,nic\n2,whois\n",
        "nic,x\nwhois.test,x\n", "nic,blocked-label\nwhois,x\n", "type,dns_label\ntech,nic\ntech,whois\n",
        "1,2026-01-05,nic.test\n2,2026-01-05,whois.test\n",
        "Reserved\ncategory,label\ntech,nic\ntech,whois\n", "type,name\ntech,nic\ntech,whois\n",
        "code,name\nnic,Information\nwhois,Directory\n",
        R"([{"name": "nic", "label_type": "tech"}, {"name": "whois", "label_type": "tech"}])",
        "Name,Label 1,Label 2\ntech,nic,whois\n",
        "1,2026-01-01T00:00:00.0Z\nDNL,lookup-key,insertion-datetime\nnic,k1,2026\nwhois,k2,2026\n",
        " id | name  \n----+-------\n  1 | nic\n  2 | whois\n(2 rows)\n", "nic\n-----\nwhois\n"}) {
    CHECK_MESSAGE(reserved_by(list) == "nic whois", list);
  }
  CHECK(has(reserved_by("Nr;Navn\n1;nic\n2;whois\n"), "the first column has row numbers"));
}

}  // namespace idngate::test
