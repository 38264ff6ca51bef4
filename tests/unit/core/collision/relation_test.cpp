#include "core/check/collides.hpp"
#include "tests/unit/core/collision/plain_relation.hpp"
#include "tests/unit/core/table/random_table.hpp"

namespace idngate::test {
namespace {

TestZone zone_of(const std::string& first, const std::string& second, std::string_view variants = "",
                 std::string_view keys = "") {
  return TestZone(Files{{"one", first},
                        {"two", second},
                        {"reserved", "ab"},
                        {"zone.json", concat(R"({"zones": ["test"], "ascii": "allow", )", keys,
                                             R"("variants": {"mode": "table")", variants, R"(}, "tables": [
                           {"tag": "one", "file": "one"}, {"tag": "two", "file": "two"}]})")}});
}

bool collide(const TestZone& zone, std::string_view one, std::string_view other,
             std::string_view tag = "one") {
  const bool forward = collides(zone.verdict(one, tag), zone.verdict(other, tag));
  CHECK(collides(zone.verdict(other, tag), zone.verdict(one, tag)) == forward);
  return forward;
}

const std::string letters = "U+0061..U+007A\n";

}  // namespace

TEST_CASE("on random tables, the relation is its definition, is symmetric, and implies equal keys") {
  std::array<std::size_t, 2> outcomes{};
  for (std::uint64_t seed = 1; seed <= 700; ++seed) {
    Dice dice(seed);
    const std::string first = RandomTable(dice).as_lgr();
    const std::string second = seed % 2 == 0 ? RandomTable(dice).as_text() : RandomTable(dice).as_lgr();
    INFO(concat("seed ", seed, '\n', first, '\n', second));
    const TestZone zone = zone_of(first, second);
    const Policy& policy = *zone.zone().policy;
    std::vector<PlainLgr> plain;
    for (const ZoneTable& table : policy.tables->all())
      plain.emplace_back(table.table->definition(), policy.idna());
    for (int i = 0; i < 60; ++i) {
      const std::u32string one = dice.text(alphabet, 1, 4);
      const std::u32string other = dice.text(alphabet, 1, 4);
      INFO(concat(notation(one), " and ", notation(other)));
      const bool expected = collide_plainly(plain, one, other);
      REQUIRE(policy.relation->collide({one}, {other}) == expected);
      REQUIRE(policy.relation->collide({other}, {one}) == expected);
      REQUIRE(policy.relation->explain({one}, {other}).empty() != expected);
      REQUIRE((!expected || policy.relation->keys().key_of(one) == policy.relation->keys().key_of(other)));
      ++outcomes.at(expected ? 1 : 0);
    }
  }
  CHECK(std::ranges::min(outcomes) > 3000);
}

TEST_CASE("on random tables, in both scopes and versions, a label collides with each of its variants") {
  std::size_t pairs = 0;
  for (std::uint64_t seed = 1; seed <= 400; ++seed) {
    Dice dice(seed);
    const std::string table = RandomTable(dice).as_lgr();
    INFO(concat("seed ", seed, '\n', table));
    const TestZone zone =
        zone_of(table, RandomTable(dice).as_text(), dice.one_in(2) ? R"(, "scope": "table")" : "",
                concat(R"("idna": ")", dice.pick(idna_words), "\", "));
    for (int i = 0; i < 15; ++i) {
      const std::string label = to_utf8(dice.text(alphabet, 1, 4));
      for (const table::ListedVariant& variant : variants_of(zone.verdict(label, "one"), 100, "").variants) {
        REQUIRE(collide(zone, label, to_utf8(variant.u_label)));
        ++pairs;
      }
    }
  }
  CHECK(pairs > 2000);
}

TEST_CASE("the tag plays no part, unless the scope is the table") {
  const std::string mapping = letters + "U+00E9|U+0065\n";
  const std::string plain = letters + "U+00E9\n";
  CHECK(collide(zone_of(mapping, plain), "café", "cafe", "two"));
  const TestZone narrow = zone_of(mapping, plain, R"(, "scope": "table")");
  CHECK(collide(narrow, "café", "cafe", "one"));
  CHECK_FALSE(collide(narrow, "café", "cafe", "two"));
}

TEST_CASE("pieces may take their mappings from different tables, but chains do not count") {
  const TestZone zone =
      zone_of(letters + "U+00E9|U+0065\n", letters + "U+00E8|U+0065\nU+00DF|U+0073-U+0073\n");
  CHECK(collide(zone, "éß", "ess"));
  CHECK(collide(zone, "éss", "eß"));
  CHECK_FALSE(collide(zone, "é", "è"));
  CHECK_FALSE(collide(zone, "é", "é"));
}

TEST_CASE("skipped types are left out") {
  const std::string table = lgr(R"(<char cp="0061"><var cp="0062" type="x"/></char><char cp="0062"/>)");
  CHECK(collide(zone_of(table, letters), "a", "b"));
  CHECK_FALSE(collide(zone_of(table, letters, R"(, "skip_types": ["x"])"), "a", "b"));
}

TEST_CASE("confusables count, unless both are ASCII") {
  const std::string digits_and_letters = letters + "U+0030..U+0039";
  const TestZone zone = zone_of(digits_and_letters, "U+0430..U+044F", R"(, "confusables": true)");
  CHECK(collide(zone, "аха", "axa"));
  CHECK_FALSE(collide(zone, "a1", "al"));
  CHECK_FALSE(collide(zone_of(letters, "U+0430..U+044F"), "аха", "axa"));
}

TEST_CASE("a file in variants.collide counts for collisions and for nothing else") {
  const TestZone zone(
      Files{{"t", letters},
            {"common", "U+0061|U+0062\nU+00E9|U+0065"},
            {"z.json", R"({"zones": ["test"], "ascii": "allow", "variants": {"collide": ["common"]},
                                          "tables": [{"tag": "one", "file": "t"}]})"}});
  CHECK(collide(zone, "ax", "bx"));
  CHECK(zone.variants("ax", "one").empty());
  CHECK(zone.faults("é", "one") == "not_in_table@1");
}

TEST_CASE("a reserved label takes what collides with it, under any tag") {
  const TestZone zone =
      zone_of(letters + "U+00E1|U+0061\n", letters + "U+00E1\nU+00E0", "", R"("reserved": ["reserved"], )");
  CHECK(zone.faults("áb", "two") == "reserved");
  CHECK(zone.faults("àb", "two") == "ok");
}

TEST_CASE("the digest changes with what can change a collision, and with nothing else") {
  const auto digest = [](const TestZone& zone) { return zone.zone().policy->collision_digest; };
  const std::string table = letters + "U+00E9|U+0065\n";
  const std::string usual = digest(zone_of(table, letters));
  CHECK(digest(zone_of("# A comment\n" + table, letters + "U+00F1")) == usual);
  CHECK(digest(zone_of(letters, table, R"(, "max_activated": 3)", R"("rules": {"min_length": 2}, )")) ==
        usual);
  CHECK(digest(zone_of(table + "U+00E8|U+0065", letters)) != usual);
  for (const char* more : {R"(, "scope": "table")", R"(, "confusables": true)"})
    CHECK_MESSAGE(digest(zone_of(table, letters, more)) != usual, more);
}

}  // namespace idngate::test
