#include <idngate/engine.hpp>

#include "core/check/stages.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

const PolicySet& open_zones() {
  static const auto policies = try_load({{"new.json", R"({"zones": ["new", "рф", "co.new"]})"},
                                         {"old.json", R"({"zones": ["old"], "idna": "2003"})"}})
                                   .policies;
  return *policies;
}

Verdict strict(const std::string& name) { return check(open_zones(), {name}); }
Verdict typed(const std::string& name) { return check(open_zones(), {.name = name, .convert = true}); }

TestZone with_two_tables(const std::string& keys) {
  return TestZone(Files{
      {"de", "U+0061..U+007A\nU+00FC"},
      {"fr", "U+0061..U+0079\nU+00E9\nU+00FC"},
      {"z.json",
       concat(
           R"({"zones": ["test"], )", keys,
           R"(, "tables": [{"tag": "de", "file": "de", "aliases": ["GER"], "effective": "2020-01-01"}, {"tag": "fr", "file": "fr"}]})")}});
}

}  // namespace

TEST_CASE("the name, zone and protocol stages") {
  for (const auto& [name, faults] : Files{{"", "bad_name"},
                                          {"new", "bad_name"},
                                          {".new", "bad_name"},
                                          {"a..new", "bad_name"},
                                          {"a.new.", "bad_name"},
                                          {"a.b.new", "unknown_zone"},
                                          {"a.co.new", "ok"},
                                          {"XN--TDA.NEW", "ok"},
                                          {"aü.new", "not_ace@2"},
                                          {"a.рф", "not_ace"},
                                          {"a.xn--p1ai", "ok"},
                                          {"a_b c.new", "not_ldh@2 not_ldh@4"},
                                          {"_-.new", "not_ldh@1 hyphen_edge"},
                                          {std::string(63, 'a') + ".new", "ok"},
                                          {std::string(64, 'a') + ".new", "too_long"},
                                          {std::string("a\0.new", 6), "not_ldh@2"}}) {
    CHECK_CASE(faults_of(strict(name).reasons) == faults, name);
  }
  CHECK(strict("XN--TDA.NEW").name.view() == "xn--tda.new");
  CHECK(strict("aü.new").name.empty());
}

TEST_CASE("a whole name has at most 253 characters") {
  const std::string label(63, 'a');
  const std::string zone = concat(label, '.', label, '.', label);
  const TestZone long_zone(Files{{"z.json", concat(R"({"zones": [")", zone, "\"]}")}}, zone);
  CHECK(long_zone.faults(label.substr(2)) == "ok");
  CHECK(long_zone.faults(label.substr(1)) == "too_long");
}

TEST_CASE("a typed name gets a suggestion, and with convert a verdict") {
  for (const auto& [name, converted] : Files{{"Maß.new", "xn--ma-hia.new"},
                                             {"MAẞ.new", "xn--ma-hia.new"},
                                             {"Maß.old", "mass.old"},
                                             {"\u00A0 U\u0308。NEW. ", "xn--tda.new"},
                                             {"ａ\u00ADb．old", "ab.old"},
                                             {"ПРИМЕР.РФ", "xn--e1afmkfd.xn--p1ai"},
                                             {"xn--tda.new.", "xn--tda.new"}}) {
    CHECK_CASE(typed(name).allowed(), name);
    CHECK(typed(name).name.view() == converted);
    CHECK_FALSE(strict(name).allowed());
    CHECK(strict(name).suggestion == converted);
  }
  CHECK(faults_of(typed("a☃.new").reasons) == "disallowed_code_point@2");
  CHECK(faults_of(typed("\u00AD.old").reasons) == "bad_name");
  CHECK(faults_of(typed("a\u2024b.old").reasons) == "not_ldh@2");
  CHECK(faults_of(typed(to_utf8(std::u32string(60, U'ü')) + ".new").reasons) == "too_long");
}

TEST_CASE("the Unicode name must match") {
  const auto spelt = [](const std::vector<std::string>& spellings) {
    return check(open_zones(), {.name = "xn--tda.new", .spellings = spellings});
  };
  CHECK(spelt({"Ü.new"}).allowed());
  CHECK(faults_of(spelt({"ö.new"}).reasons) == "uname_mismatch");
  CHECK(faults_of(spelt({"ü.new", "ö.new"}).reasons) == "uname_mismatch");
}

TEST_CASE("the keys tag and ascii") {
  const TestZone usual = with_two_tables(R"("tag": "optional")");
  CHECK(usual.verdict("ü", "ger").tag() == "de");
  CHECK(usual.verdict("ü").tag() == "de");
  CHECK(usual.verdict("ü", "", "2019-12-31").tag() == "fr");
  CHECK(usual.faults("zü", "", "2019-12-31") == "not_yet_effective");
  CHECK(usual.faults("azé") == "mixed_tables@3");
  CHECK(usual.faults("zéö") == "not_in_table@3");
  CHECK(usual.faults("a", "it") == "unknown_tag");
  CHECK(usual.faults("a", "de") == "not_idn");
  CHECK(usual.faults("a1") == "ok");

  const TestZone demanding = with_two_tables(R"("tag": "required", "ascii": "allow")");
  CHECK(demanding.faults("ü") == "tag_required");
  CHECK(demanding.faults("z") == "ok");
  CHECK(demanding.faults("z", "fr") == "not_in_table@1");
  CHECK(check(demanding.policies(), {.name = "xn--9ca.test", .any_table = true}).tag() == "fr");

  const TestZone deaf = with_two_tables(R"("tag": "ignored", "ascii": "reject")");
  CHECK(deaf.verdict("é", "it").allowed());
  CHECK(deaf.faults("a") == "not_idn");
}

TEST_CASE("label rules count code points, and a stage lists all its faults") {
  const TestZone zone(Files{
      {"z.json",
       R"({"zones": ["test"], "rules": {"min_length": 2, "max_length": 4, "digit_edges": "reject", "single_script": true}})"}});
  for (const auto& [label, faults] : Files{{"ü", "length_rule"},
                                           {"üüüü", "ok"},
                                           {"1aжb२", "length_rule digit_edge@1 digit_edge@5 mixed_scripts@3"},
                                           {"ж-1ж", "ok"},
                                           {"q\u0301b", "ok"},
                                           {"中あアー", "ok"},
                                           {"中가", "ok"},
                                           {"ㄅ中", "ok"},
                                           {"あ中가", "mixed_scripts@3"},
                                           {"中a", "mixed_scripts@2"}}) {
    CHECK_CASE(zone.faults(label) == faults, label);
  }
}

TEST_CASE("any bytes give a verdict, and the shortcut for plain names agrees with the long way") {
  const TestZone shipped("pl");
  Dice dice(4);
  std::string any_byte(256, '\0');
  for (std::size_t i = 0; i < any_byte.size(); ++i) any_byte[i] = static_cast<char>(i);
  int allowed = 0;
  for (int i = 0; i < 40'000; ++i) {
    std::string name = dice.pick(std::array{"", "xn--", "XN--a-"});
    name +=
        i % 4 == 0 ? dice.text<char>(any_byte, 0, 80) : dice.text<char>("aadkZ08-.", 0, i % 3 == 0 ? 70 : 5);
    name += dice.pick(std::array{".pl", ".TEL", ".cyrillic.example", ""});
    const CheckRequest request{name, "", some_day, dice.one_in(2)};
    INFO(name);
    const Verdict verdict = check(shipped.policies(), request);
    REQUIRE(verdict.allowed() == verdict.reasons.empty());
    for (const Reason& reason : verdict.reasons) REQUIRE(is_utf8(reason.message));
    allowed += verdict.allowed() ? 1 : 0;

    Verdict quick;
    Verdict plain;
    check_name(shipped.policies(), request, quick);
    check_any_name(shipped.policies(), request, plain);
    REQUIRE(faults_of(quick.reasons) == faults_of(plain.reasons));
    REQUIRE(quick.name.view() == plain.name.view());
    REQUIRE(to_utf8(quick.u_label) == to_utf8(plain.u_label));
  }
  CHECK(allowed > 500);
}

TEST_CASE("the library's public interface") {
  const std::chrono::sys_days today{std::chrono::days(20'000)};
  const v1::Engine engine(source_path("policies"), today);
  const v1::Answer answer = engine.check({"müller.tel", "is", today, true});
  CHECK(concat(answer.name, ' ', answer.epp_code, ' ', answer.reasons.at(0).code, ' ',
               answer.reasons[0].position) == "xn--mller-kva.tel 2306 not_in_table 2");
  CHECK(engine.compare({"сор.cyrillic.example", "", today, true}, "cop.cyrillic.example") == "blocked");
  CHECK_THROWS_AS(v1::Engine(source_path("cmake"), today), v1::PolicyError);
}

}  // namespace idngate::test
