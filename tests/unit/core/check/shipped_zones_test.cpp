// The expected alphabets are spelled in letters here, and in code points in the tables, so that one slip
// cannot be in both.

#include <set>

#include "core/policy/files.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

const std::string digits = "-0123456789";
const std::string ldh = digits + "abcdefghijklmnopqrstuvwxyz";

std::string sorted(std::string_view letters) {
  const std::u32string code_points = from_utf8(letters);
  const std::set<char32_t> distinct(code_points.begin(), code_points.end());
  return to_utf8(std::u32string(distinct.begin(), distinct.end()));
}

/// The table has these letters and sequences, and no others.
void expect_table(const TestZone& zone, const std::string& tag, const std::string& letters,
                  const std::string& sequences = "") {
  std::string singles;
  std::vector<std::string> longer;
  for (const table::Entry& entry : zone.zone().policy->tables->find(tag)->table->definition().entries) {
    entry.text.size() == 1 ? append(singles, to_utf8(entry.text)) : longer.push_back(to_utf8(entry.text));
  }
  INFO(tag);
  CHECK(singles == sorted(letters));
  CHECK(join(longer, " ") == sequences);
}

/// The Cyrillic zone with other variant settings.
TestZone cyrillic_with(const std::string& mode, const std::string& skipped) {
  std::string text = read_file(source_path("policies/cyrillic.json"));
  for (const auto& [from, to] : Files{{"\"block\"", mode},
                                      {"\"case-fold\"", skipped},
                                      {"\"tables/", '"' + source_path("policies/tables/")}}) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
      text.replace(at, from.size(), to);
  }
  return TestZone(Files{{"cyrillic.json", text}}, "cyrillic.example");
}

}  // namespace

TEST_CASE("pl: the five sets") {
  const TestZone pl("pl");
  expect_table(
      pl, "Latin",
      ldh + "·àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿāăąćĉċčďđēĕėęěĝğġģĥħĩīĭįıĵķĸĺļľłńņňŋōŏőœŕŗřśŝşšţťŧũūŭůűųŵŷźżž");
  expect_table(pl, "Greek", digits + "ΐάέήίΰαβγδεζηθικλμνξοπρςστυφχψωϊϋόύώ");
  expect_table(pl, "Cyrillic", digits + "абвгдежзийклмнопрстуфхцчшщъыьэюяѐёђѓєѕіїјљњћќѝўџґӂ");
  expect_table(pl, "Hebrew", digits + "אבגדהוזחטיךכלםמןנסעףפץצקרשת");
  expect_table(pl, "Arabic", "-ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىي٠١٢٣٤٥٦٧٨٩");
  for (const auto& [label, faults] : Files{{"żółć-1", "ok"},
                                           {"οδοσ", "ok"},
                                           {"οδος", "not_canonical@4"},
                                           {"жук", "ok"},
                                           {"א1ב", "ok"},
                                           {"ب١ب", "ok"},
                                           {"ب1ب", "mixed_tables@2"},
                                           {"żuκ", "mixed_tables@3"},
                                           {"ș", "not_in_table@1"},
                                           {"sklep", "not_idn"},
                                           {"a·b", "ok"}}) {
    CHECK_CASE(pl.faults(label, "any tag") == faults, label);
  }
  CHECK(pl.variants("сор").empty());
}

TEST_CASE("pl: each release date, and the day before") {
  const TestZone pl("pl");
  for (const auto& [label, day_before, day] :
       std::initializer_list<std::array<std::string, 3>>{{"ąćęłńóśźż", "2003-09-10", "2003-09-11"},
                                                         {"äöüż", "2003-10-05", "2003-10-06"},
                                                         {"éü", "2003-10-19", "2003-10-20"},
                                                         {"αβ", "2003-11-02", "2003-11-03"},
                                                         {"אב", "2003-11-02", "2003-11-03"},
                                                         {"بت", "2003-11-02", "2003-11-03"},
                                                         {"жук", "2004-02-25", "2004-02-26"}}) {
    CHECK_CASE(pl.faults(label, "", day_before).starts_with("not_yet_effective"), label);
    CHECK_CASE(pl.faults(label, "", day) == "ok", label);
  }
  CHECK(pl.verdict("żé", "", "2003-10-01").reasons.at(0).message ==
        "U+00E9 LATIN SMALL LETTER E WITH ACUTE is in table Latin only from 2003-10-20");
}

TEST_CASE("tel") {
  const TestZone tel("tel");
  expect_table(tel, "no", ldh + "áàäčçđéèêŋńñóòôöšŧüžæøå");
  expect_table(tel, "is", ldh + "áæéíðóöúýþ");
  CHECK(tel.faults("müller", "NO", "1990-01-01") == "ok");
  CHECK(tel.verdict("müller", "is").reasons.at(0).message ==
        "U+00FC LATIN SMALL LETTER U WITH DIAERESIS is not in table is");
  CHECK(tel.faults("müller") == "tag_required");
  CHECK(tel.faults("müller", "de") == "unknown_tag");
  CHECK(tel.faults("miller", "no") == "not_idn");
  CHECK(tel.faults("miller") == "ok");
  CHECK(tel.faults("æø--å", "no") == "ok");
}

TEST_CASE("ks.example") {
  const TestZone ks("ks.example");
  expect_table(ks, "GER", ldh + "äöü");
  for (const auto& [label, faults] : Files{{"bücher", "ok"},
                                           {"haus", "ok"},
                                           {"ö", "ok"},
                                           {"öl", "length_rule"},
                                           {"öle", "ok"},
                                           {"ö1e", "ok"},
                                           {"1öl", "digit_edge@1"},
                                           {"öl1", "digit_edge@3"},
                                           {"öl--e", "hyphen_3_4@3"},
                                           {"ö--le", "ok"},
                                           {"-öl", "hyphen_edge@1"},
                                           {"öl-", "hyphen_edge@3"},
                                           {"maß", "not_in_table@3"},
                                           {"hаus", "not_in_table@2 mixed_scripts@2"},
                                           {"xn--haus-", "not_canonical hyphen_edge"},
                                           {std::string(63, 'a'), "ok"},
                                           {std::string(64, 'a'), "too_long"}}) {
    CHECK_CASE(ks.faults(label, "ger") == faults, label);
  }
  CHECK(ks.faults("ab") == "length_rule");
  CHECK(ks.faults("4you") == "digit_edge@1");
  CHECK(ks.faults("bücher") == "tag_required");
  CHECK(ks.faults("bücher", "de") == "unknown_tag");
}

TEST_CASE("cyrillic.example: every language") {
  const TestZone zone("cyrillic.example");
  const std::string base = digits + "абвгдежзклмнопрстуфхцчш";
  const Files added = {{"bs", "ијђљњћџ"},    {"sr", "ијђљњћџ"},        {"cnr", "ијђљњћџ"},
                       {"bg", "ийщъьюя"},    {"be", "ёійыьўэюя"},      {"sjd", "ийъыьэюяёјҋҍҏһӆӈӊӎӓӣӧӭӯӱӹ"},
                       {"mk", "ијђљњќџґѕѓ"}, {"mo", "иђјљњћџӂйыьэюя"}, {"ru", "ёийщъыьэюя"},
                       {"uk", "єіїґщъюяийь"}};
  Files sequences = {{"cnr", "з́ с́"}, {"sjd", "а̄ е̄ о̄ ы̄ э̄ ю̄ я̄ ё̄"}, {"mo", "з̂ с̂"}};
  std::string all = base + "ѝ";
  for (const auto& [tag, letters] : added) {
    expect_table(zone, tag, base + letters, sequences[tag]);
    all += letters;
  }
  expect_table(zone, "und-Cyrl", all, "а̄ е̄ з́ з̂ о̄ с́ с̂ ы̄ э̄ ю̄ я̄ ё̄");
  CHECK(zone.verdict("ёж").tag() == "und-Cyrl");
  CHECK(zone.faults("са̄мь", "sjd") == "ok");
  CHECK(zone.faults("са̄мь", "ru") == "not_in_table@3");
  CHECK(zone.faults("б\u0304") == "not_in_table@2");
  CHECK(zone.faults("сoр") == "not_in_table@2");
  CHECK(zone.faults("cop") == "ok");
}

TEST_CASE("cyrillic.example: Appendix A, with and without the rows for capitals") {
  const TestZone shipped("cyrillic.example");
  const TestZone with_capitals = cyrillic_with("\"block\"", "");
  const Files look_alikes = {{"а", "a"}, {"в", "b"},  {"г", "r"},  {"е", "e"},  {"и", "u"},  {"к", "kκ"},
                             {"м", "m"}, {"н", "h"},  {"о", "oο"}, {"п", "nπ"}, {"р", "pρ"}, {"с", "c"},
                             {"т", "t"}, {"у", "y"},  {"ф", "φ"},  {"х", "xχ"}, {"ё", "ë"},  {"є", "ε"},
                             {"ѕ", "s"}, {"і", "i"},  {"ї", "ϊ"},  {"ј", "jϳ"}, {"ӓ", "ä"},  {"ӣ", "ū"},
                             {"ӧ", "ö"}, {"а̄", "āᾱ"}, {"е̄", "ē"},  {"о̄", "ōο̄"}, {"ё̄", "ë̄"}};
  const Files as_capitals = {{"а", "α"}, {"в", "β"}, {"г", "γ"}, {"д", "δ"}, {"е", "ε"}, {"л", "λ"},
                             {"м", "μ"}, {"н", "η"}, {"т", "τ"}, {"у", "υ"}, {"і", "ι"}, {"ї", "ï"}};
  const auto listed = [](const TestZone& zone, const std::string& label) {
    std::string all;
    for (const table::ListedVariant& variant : variants_of(zone.verdict(label), 10).variants)
      all += to_utf8(variant.u_label);
    return sorted(all);
  };
  const auto in = [](const Files& rows, const std::string& letter) {
    return rows.contains(letter) ? rows.at(letter) : "";
  };
  for (const table::Entry& entry : shipped.zone().policy->tables->all()[0].table->definition().entries) {
    const std::string letter = to_utf8(entry.text);
    CHECK_MESSAGE(listed(shipped, letter) == sorted(in(look_alikes, letter)), letter);
    CHECK_MESSAGE(listed(with_capitals, letter) == sorted(in(look_alikes, letter) + in(as_capitals, letter)),
                  letter);
  }
}

TEST_CASE("cyrillic.example: the guideline's three options") {
  CHECK(TestZone("cyrillic.example").variants("са", "ru") == "ca:blocked cа:blocked сa:blocked");
  CHECK(cyrillic_with("\"allocate\"", "\"case-fold\"").variants("са", "ru") ==
        "ca:activated cа:activated сa:activated");
  CHECK(cyrillic_with("\"table\"", "\"case-fold\"").variants("са", "ru") ==
        "ca:allocatable cа:blocked сa:blocked");
}

}  // namespace idngate::test
