#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

std::string errors_with(const std::string& keys) {
  return diagnostics_of({{"z.json", "{\"zones\": [\"test\"], // a comment\n" + keys + "\n}"},
                         {"t.txt", "U+0061"},
                         {"t.xml", lgr(a_to_z)}});
}

const Files with_reserved = {
    {"t.txt", "U+0061..U+007A\nU+00FC\nU+00DF|U+0073-U+0073"},
    {"z.json",
     R"({"zones": ["test"], "tables": [{"tag": "de", "file": "t.txt"}], "reserved": ["r.txt"], "variants": {"mode": "block"}})"}};

Files reserving(const std::string& list) {
  Files files = with_reserved;
  files["r.txt"] = list;
  return files;
}

}  // namespace

TEST_CASE("a fault in a zone file gives its line and cause") {
  for (const auto& [keys, message] :
       Files{{R"("idn": "2008")", "unknown key \"idn\"; the keys here are $schema, extends, idna, zones"},
             {R"("idna": 2008)", "\"idna\" must be one of \"2003\", \"2008\""},
             {R"("zones": ["other"])", "\"zones\" is given twice"},
             {R"("tag": "needed")", "must be one of"},
             {R"("tables": {})", "must be a list"},
             {R"("tables": [{"tag": "a"}])", "the key \"file\" is missing"},
             {R"("tables": [{"tag": "a", "file": "gone.txt"}])", "gone.txt: No such file"},
             {R"("tables": [{"tag": "a", "file": "."}])", "not a regular file"},
             {R"("tables": [{"tag": "a", "file": "t.txt", "aliases": ["A"]}])", "names \"A\" a second time"},
             {R"("tables": [{"tag": "a", "file": "t.txt", "effective": "2003-02-30"}])", "must be a date"},
             {R"("tables": [{"tag": "a", "file": "t.txt", "include": ["t.xml"]}])",
              "t.xml must be a text table without variants"},
             {R"("rules": {"min_length": -1})", "whole number from 0 to 63"},
             {R"("rules": {"min_length": 5, "max_length": 4})", "min_length above"},
             {R"("rules": {"single_script": "yes"})", "must be true or false"},
             {R"("variants": {"modus": "off"})", "unknown key \"modus\""},
             {R"("variants": {"skip_types": ["a b"]})", R"("skip_types" holds "a b", which is not one word)"},
             {R"("reserved": ["gone.txt"])", "No such file"},
             {R"("examples": [{"name": "a", "reason": "nope"}])", "not a reason code"},
             {R"("examples": [{"name": "ü", "allowed": false}])",
              "the example xn--tda.test should be refused, and is allowed"},
             {R"("examples": [{"name": "-a", "reason": "reserved"}])",
              "should be refused with reserved, and gets hyphen_edge"},
             {R"("tag" "required")", "malformed JSON"},
             {"\"source\": " + std::string(40, '['), "nested more than 32 deep"}}) {
    const std::string errors = errors_with(keys);
    CHECK_MESSAGE((errors.starts_with("z.json:2: error: ") && has(errors, message)), errors);
  }
  CHECK(split_lines(errors_with(R"("a": 1, "tag": 2, "tables": [{"tag": "x", "file": "gone"}])")).size() ==
        3);
}

TEST_CASE("zones must exist, be valid and be named once") {
  CHECK(has(diagnostics_of({{"notes.txt", ""}, {".hidden.json", "{"}}), "has no zone files"));
  CHECK(diagnostics_of({{"z.json", "{}"}}) == "z.json:1: error: the key \"zones\" is missing");
  CHECK(has(diagnostics_of({{"z.json", R"({"zones": ["a b"]})"}}), "not a valid zone name"));
  CHECK(has(diagnostics_of({{"a.json", R"({"zones": ["РФ"]})"}, {"b.json", R"({"zones": ["xn--p1ai"]})"}}),
            "b.json:1: error: the zone xn--p1ai is named already"));
}

TEST_CASE("the revision follows the content, wherever it lies") {
  const auto revision = [](const std::string& list) {
    return try_load(reserving(list)).policies->revision();
  };
  const std::string first = revision("a");
  CHECK(revision("a") == first);
  CHECK(revision("b") != first);
}

TEST_CASE("zones that name the same content share it") {
  const std::string keys = R"(", "other"], "variants": {"mode": "block"}, "tables": [{"tag": "t", "file": ")";
  const auto policies =
      try_load(
          {{"a.json", R"({"zones": ["a)" + keys + "1.txt\"}]}"},
           {"1.txt", "U+0061"},
           {"2.txt", "U+0061"},
           {"b.json",
            R"({"zones": ["b"], "variants": {"mode": "block"}, "tables": [{"tag": "t", "file": "2.txt"}]})"}})
          .policies;
  CHECK(policies->find("a")->policy == policies->find("other")->policy);
  CHECK(policies->find("a")->policy->relation == policies->find("b")->policy->relation);
  CHECK(policies->find("a")->policy->tables->all()[0].table ==
        policies->find("b")->policy->tables->all()[0].table);
}

TEST_CASE("reserved labels, in either spelling, and their variants in both directions") {
  const TestZone zone(reserving(
      "\uFEFF# list\r\n\r\nNIC\r\n xn--mller-kva \r\n\"Grün\",,\r\nwhois.test\r\nstraße\r\nmass # note"));
  for (const std::string label : {"nic", "müller", "grün", "whois", "straße", "strasse", "mass", "maß"})
    CHECK_MESSAGE(zone.faults(label) == "reserved", label);
  for (const std::string label : {"nics", "muller", "straßen"})
    CHECK_MESSAGE(zone.faults(label) == "ok", label);
}

TEST_CASE("a reserved list can be ICANN's XML, or have further columns") {
  for (const std::string list :
       {"nic,our own # a note\ngrün;x", "Country\tLabel\nOurs\tnic\nGreen\tgrün", R"(["nic", "grün"])",
        "<registry><record><name>ours</name><label1>nic</label1><label2>xn--grn-ioa</label2></record></"
        "registry>"}) {
    const TestZone zone(reserving(list));
    CHECK_MESSAGE(
        concat(zone.faults("nic"), zone.faults("grün"), zone.faults("ours")) == "reservedreservedok", list);
  }
}

TEST_CASE("a reserved list that could be misread does not load") {
  CHECK(has(diagnostics_of(reserving("a\nm\xFCller")), "r.txt:2: error: this line is not UTF-8"));
  for (const std::string list :
       {"<html><body>404</body></html>", "-a\nnot a label", "<registry/>", R"({"error": 404})"})
    CHECK_MESSAGE(has(diagnostics_of(reserving(list)), "error"), list);
  CHECK(has(diagnostics_of(reserving(""), Severity::warning), "r.txt: warning: the file is empty"));
  CHECK(diagnostics_of(reserving("# none yet"), Severity::warning).empty());
  CHECK(has(diagnostics_of(reserving("a\n-b"), Severity::warning),
            "r.txt:2: warning: \"-b\" is not a valid label"));
}

}  // namespace idngate::test
