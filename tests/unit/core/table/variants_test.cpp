#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

const std::string three_types = lgr(
    R"(<char cp="0061"><var cp="0062" type="allocatable"/><var cp="0063" type="blocked"/><var cp="0064" type="activated"/></char>
                                       <range first-cp="0062" last-cp="007A"/>)");

std::string fingerprint(const std::string& table,
                        std::string_view keys = R"("variants": {"mode": "block"})") {
  return TestZone::with_table(table, keys).zone().policy->relation->keys().fingerprint();
}

}  // namespace

TEST_CASE("the default actions") {
  const TestZone zone = TestZone::with_table(lgr(R"(
      <char cp="0061"><var cp="0062" type="allocatable"/><var cp="0063" type="invalid"/><var cp="0064" type="activated"/><var cp="0065"/></char>
      <char cp="0078"><var cp="0079" type="blocked"/><var cp="007A" type="own"/></char><range first-cp="0062" last-cp="0065"/><range first-cp="0079" last-cp="007A"/>)"));
  CHECK(zone.variants("ax") ==
        "ay:blocked az:valid bx:allocatable by:blocked bz:allocatable dx:activated dy:blocked dz:activated "
        "ex:valid ey:blocked ez:valid");
}

TEST_CASE("any-variant, all-variants and only-variants, with reflexive mappings") {
  const TestZone zone = TestZone::with_table(lgr(
      R"(<char cp="0078"><var cp="0078" type="good"/><var cp="0079" type="bad"/></char><char cp="0079"><var cp="0078" type="good"/></char>)",
      R"(<action disp="blocked" any-variant="bad"/><action disp="activated" only-variants="good"/><action disp="review" all-variants="good"/>)"));
  CHECK(zone.variants("xx") == "xy:blocked yx:blocked yy:blocked");
  CHECK(zone.variants("yy") == "xx:activated xy:review yx:review");
  CHECK(zone.variants("yy", "", "review") == "xy:review yx:review");
  CHECK(disposition_fault(zone.verdict("yy"), "review").empty());
  CHECK(has(disposition_fault(zone.verdict("yy"), "blokced"), "must be one of"));
}

TEST_CASE("null, conditional and out-of-repertoire variants") {
  const TestZone zone = TestZone::with_table(lgr(
      R"(<char cp="0061"><var cp="0062" when="last" type="allocatable"/><var cp="0062" not-when="last" type="blocked"/><var cp="007A" type="blocked"/></char>
         <char cp="0062"/><char cp="0068"><var cp="" type="blocked"/></char><char cp=""><var cp="0068" type="invalid"/></char>
         <char cp="006F"><var cp="03BF" type="blocked"/></char><char cp="03BF"><var cp="03BF" type="out-of-repertoire-var"/></char>)",
      R"(<rule name="last"><anchor/><look-ahead><end/></look-ahead></rule><action disp="invalid" any-variant="out-of-repertoire-var"/>)"));
  CHECK(zone.variants("aa") == "ab:allocatable ba:blocked bb:blocked");
  CHECK(zone.variants("hbh") == "b:blocked bh:blocked hb:blocked");
  CHECK(zone.variants("h").empty());
  CHECK(zone.variants("o") == "ο:blocked");
  CHECK(zone.faults("bο") == "not_in_table@2");
}

TEST_CASE("a label that is derived twice has the stricter disposition") {
  const TestZone zone = TestZone::with_table(
      lgr(R"(<char cp="0061"><var cp="0063" type="allocatable"/></char><char cp="0062"/><char cp="0063"/>
                                                    <char cp="0061 0062"><var cp="0063 0062" type="blocked"/></char>)"));
  CHECK(zone.variants("ab") == "cb:blocked");
  CHECK(zone.variants("ab", "", "allocatable").empty());
  CHECK(zone.compare("ab", "cb") == "blocked");
}

TEST_CASE("the four modes, and skip_types") {
  const auto under = [](std::string_view settings) {
    return TestZone::with_table(three_types, concat("\"variants\": {", settings, '}'));
  };
  CHECK(under(R"("mode": "off")").variants("ax").empty());
  CHECK_FALSE(under(R"("mode": "off")").verdict("ax").variant_key);
  CHECK(under(R"("mode": "block")").variants("ax") == "bx:blocked cx:blocked dx:blocked");
  CHECK(under(R"("mode": "allocate")").variants("ax") == "bx:activated cx:activated dx:activated");
  CHECK(under(R"("mode": "table")").variants("ax") == "bx:allocatable cx:blocked dx:activated");
  CHECK(under(R"("mode": "table", "skip_types": ["blocked"])").variants("ax") ==
        "bx:allocatable dx:activated");
  CHECK(under(R"("mode": "allocate", "max_activated": 15)").faults("aa") == "ok");
  CHECK(under(R"("mode": "allocate", "max_activated": 14)").faults("aa") == "bundle_too_large");
  CHECK(under(R"("mode": "table", "max_activated": 3)").faults("aa") == "ok");
  CHECK(under(R"("mode": "table", "max_activated": 2)").faults("aa") == "bundle_too_large");
}

TEST_CASE("a list tells whether and why it is cut") {
  const TestZone zone = TestZone::with_table(three_types);
  CHECK(variants_of(zone.verdict("aa"), 15).end == table::ListEnd::complete);
  CHECK(variants_of(zone.verdict("aa"), 14).end == table::ListEnd::limit);
  const table::VariantList first = variants_of(zone.verdict(std::string(60, 'a')), 2, "allocatable");
  CHECK(first.variants.at(0).a_label == std::string(59, 'a') + 'b');
  CHECK(first.variants.at(1).a_label == std::string(58, 'a') + "ba");
  CHECK(zone.compare(std::string(60, 'a'), std::string(30, 'd') + std::string(30, 'b')) == "allocatable");

  // Every variant is too long as an A-label, which shows only once it is spelled out.
  const TestZone hopeless = TestZone::with_table("U+0061|U+00E4");
  CHECK(variants_of(hopeless.verdict(std::string(59, 'a')), 10).end == table::ListEnd::work);
}

TEST_CASE("a search for a disposition turns back at what can never have it") {
  const TestZone zone = TestZone::with_table(lgr(
      R"(<char cp="0061"><var cp="0062" type="swap"/><var cp="0063" type="swap"/></char><range first-cp="0062" last-cp="007A"/>)",
      R"(<rule name="old"><class>0061 0078</class></rule><action disp="blocked" any-variant="swap" match="old"/><action disp="allocatable" any-variant="swap"/>)"));
  CHECK(variants_of(zone.verdict(std::string(50, 'a')), 100, "allocatable").variants.size() == 100);
  CHECK(zone.variants(std::string(50, 'a') + 'x', "", "allocatable").empty());
  CHECK(zone.variants(std::string(50, 'a'), "", "activated").empty());
}

TEST_CASE("under IDNA2003 a variant is mapped and composed, and keeps its key") {
  const TestZone zone = TestZone::with_table("U+0071|U+0041\nU+0301\nU+0078|U+00DF:U+0323",
                                             R"("idna": "2003", "variants": {"mode": "block"})");
  CHECK(zone.variants("q\u0301x") ==
        "q\u0301ss:blocked q\u0323\u0301:blocked áss:blocked áx:blocked ạ\u0301:blocked");
  CHECK(zone.verdict("q\u0301x").variant_key == zone.verdict("ạ\u0301").variant_key);
  CHECK(zone.verdict("qx").variant_key != zone.verdict("áx").variant_key);
}

TEST_CASE("the fingerprint changes with the keys, and only with them") {
  const std::string first = fingerprint("U+0061|U+0062\nU+0063|U+0064");
  CHECK(fingerprint("# new\nU+0064|U+0063\nU+0062|U+0061\nU+0065") == first);
  CHECK(fingerprint("U+0061|U+0062\nU+0063|U+0064", R"("variants": {"mode": "allocate"})") == first);
  CHECK(fingerprint("U+0061|U+0062\nU+0063|U+0065") != first);
  CHECK(fingerprint("U+0061|U+0062\nU+0063|U+0064",
                    R"("variants": {"mode": "block", "skip_types": ["blocked"]})") != first);
}

// Registries index these keys. If this fails, the key method must get a new name.
TEST_CASE("keys and fingerprints are stable from release to release") {
  const TestZone zone = TestZone::with_table("U+0061\nU+00DF|U+0073-U+0073");
  CHECK(std::string(to_text(zone.verdict("aß").variant_key.value()).view()) == "853c2a35c845747c");
  CHECK(zone.zone().policy->relation->keys().fingerprint() == "ab1e66ef47c9");
}

TEST_CASE("mappings that are built to blow up keys still give keys") {
  std::string doubling;
  for (char32_t c = 0x4E00; c < 0x4E00 + 2000; ++c)
    append(doubling, hex(c), '|', hex(c + 1), '-', hex(c + 1), '\n');
  const TestZone zone = TestZone::with_table(doubling);
  CHECK(zone.verdict("一").variant_key == zone.verdict("丁丁").variant_key);
}

}  // namespace idngate::test
