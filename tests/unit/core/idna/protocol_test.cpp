#include "core/idna/protocol.hpp"

#include "core/idna/punycode.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

std::string faults_under(IdnaVersion version, std::string_view label) {
  Label decoded;
  Reasons reasons;
  idna::check_ace_label(version, ace(label), decoded, reasons);
  return faults_of(reasons);
}

struct Case {
  std::string label;
  std::string under_2008;
  std::string under_2003;
};

void expect(std::initializer_list<Case> cases) {
  for (const Case& each : cases) {
    INFO(each.label);
    CHECK(faults_under(IdnaVersion::idna2008, each.label) == each.under_2008);
    CHECK(faults_under(IdnaVersion::idna2003, each.label) == each.under_2003);
  }
}

}  // namespace

TEST_CASE("Punycode gives known encodings") {
  for (const auto& [label, encoded] : Files{{"bücher", "xn--bcher-kva"},
                                            {"рф", "xn--p1ai"},
                                            {"żółć", "xn--kda4b0koi"},
                                            {"中国", "xn--fiqs8s"}}) {
    CHECK(ace(label) == encoded);
    CHECK(to_utf8(idna::from_ace(encoded).value()) == label);
  }
  CHECK(idna::to_ace(std::u32string(57, U'ж')).value().size() == 63);
  CHECK_FALSE(idna::to_ace(std::u32string(58, U'ж')));
}

TEST_CASE("Punycode tells its failures apart") {
  Label out;
  CHECK(idna::decode_punycode("-tda", out) == idna::PunycodeStatus::bad_digit);
  CHECK(idna::decode_punycode("tda9", out) == idna::PunycodeStatus::cut_short);
  CHECK(idna::decode_punycode("99999999999999999999a", out) == idna::PunycodeStatus::overflow);
  CHECK(idna::decode_punycode("en32g", out) == idna::PunycodeStatus::overflow);  // U+110000
  CHECK(idna::decode_punycode("dn32g", out) == idna::PunycodeStatus::ok);
  CHECK(idna::decode_punycode("ib9b", out) == idna::PunycodeStatus::surrogate);
}

TEST_CASE("whatever decodes encodes back to the same bytes") {
  Dice dice(1);
  int decoded = 0;
  for (int i = 0; i < 200'000; ++i) {
    const std::string label = "xn--" + dice.text<char>("aaabcdkz019-", 1, i % 2 == 0 ? 8 : 59);
    const auto code_points = idna::from_ace(label);
    if (!code_points || label.ends_with('-')) continue;
    REQUIRE(idna::to_ace(*code_points).value().view() == label);
    ++decoded;
  }
  CHECK(decoded > 50'000);
}

TEST_CASE("whatever encodes decodes back to the same code points") {
  Dice dice(2);
  for (int i = 0; i < 50'000; ++i) {
    const std::u32string label = dice.text<char32_t>(U"az9-\u0080üжא中\uFFFD\U00020000\U0010FFFF", 1, 9);
    REQUIRE(to_utf8(idna::from_ace(idna::to_ace(label).value()).value()) == to_utf8(label));
  }
}

TEST_CASE("hyphens and the ACE form") {
  expect({{"a-b", "ok", "ok"},
          {"-a-", "hyphen_edge@1 hyphen_edge@3", "hyphen_edge@1 hyphen_edge@3"},
          {"ü-", "hyphen_edge@2", "hyphen_edge@2"},
          {"ab--c", "hyphen_3_4@3", "hyphen_3_4@3"},
          {"üb--c", "hyphen_3_4@3", "ok"},
          {"xn--xn---3ra", "hyphen_3_4@3", "not_canonical"},
          {"xn--", "bad_punycode hyphen_edge", "bad_punycode hyphen_edge"},
          {"xn--shop-", "not_canonical hyphen_edge", "not_canonical hyphen_edge"},
          {"xn---tda", "bad_punycode", "bad_punycode"}});
}

TEST_CASE("code points and normalization") {
  expect({{"maß", "ok", "not_canonical@3"},
          {"ος", "ok", "not_canonical@2"},
          {"Ü", "disallowed_code_point@1", "not_canonical@1"},
          {"☃", "disallowed_code_point@1", "ok"},
          {"ȡ", "ok", "disallowed_code_point@1"},
          {"a\u0378", "disallowed_code_point@2", "disallowed_code_point@2"},
          {"a\u00ADü", "disallowed_code_point@2", "not_canonical@2"},
          {"a。b", "disallowed_code_point@2", "disallowed_code_point@2"},
          {"bu\u0308", "not_canonical@2", "not_canonical@2"},
          {"q\u0305\u0316", "not_canonical@2", "not_canonical@2"},
          {"q\u0316\u0305", "ok", "ok"},
          {"\u0301a", "leading_mark@1", "ok"},
          {"\u0903क", "leading_mark@1", "ok"},
          {"〇", "ok", "ok"},
          {"بـب", "disallowed_code_point@2", "ok"}});
}

TEST_CASE("each context rule holds at each occurrence") {
  expect({{"क्\u200Cष", "ok", "not_canonical@3"},
          {"بَ\u200Cَا", "ok", "not_canonical@3"},
          {"ا\u200Cب", "context_rule@2", "not_canonical@2"},
          {"क्\u200Dष\u200Dक", "context_rule@5", "not_canonical@3 not_canonical@5"},
          {"l·l", "ok", "ok"},
          {"l·l·a", "context_rule@4", "ok"},
          {"·l", "context_rule@1", "ok"},
          {"͵α", "ok", "ok"},
          {"α͵", "context_rule@2", "ok"},
          {"א׳ב״", "ok", "ok"},
          {"׳א", "context_rule@1", "ok"},
          {"ア・a", "ok", "ok"},
          {"a・", "context_rule@2", "ok"},
          {"ب١٢ب", "ok", "ok"},
          {"ب۱۲ب", "ok", "ok"},
          {"ب١۲ب", "context_rule@2 context_rule@3 bidi_rule@3", "ok"}});
}

TEST_CASE("the rules on direction") {
  expect({{"אב", "ok", "ok"},
          {"1א", "bidi_rule@1", "bidi_rule@1"},
          {"א1", "ok", "bidi_rule@2"},
          {"אaב", "bidi_rule@2", "bidi_rule@2"},
          {"aא", "bidi_rule@2", "bidi_rule@1"},
          {"אʹ", "bidi_rule@2", "bidi_rule@2"},
          {"א\u05B7", "ok", "bidi_rule@2"},
          {"ب1١ب", "bidi_rule@3", "ok"},
          {"a١", "bidi_rule@2", "ok"},
          {"١", "bidi_rule@1", "ok"},
          {"1ü", "ok", "ok"},
          {"א⠁ב", "disallowed_code_point@2 bidi_rule@2", "ok"}});
}

}  // namespace idngate::test
