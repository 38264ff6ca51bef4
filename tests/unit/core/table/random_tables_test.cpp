#include "core/idna/punycode.hpp"
#include "core/review/export.hpp"
#include "tests/unit/core/table/plain_lgr.hpp"
#include "tests/unit/core/table/random_table.hpp"

namespace idngate::test {
namespace {

std::string listing_of(const std::map<std::u32string, std::string>& variants, std::string_view wanted = {}) {
  std::vector<std::string> items;
  for (const auto& [text, disposition] : variants) {
    if (wanted.empty() || disposition == wanted) items.push_back(concat(to_utf8(text), ':', disposition));
  }
  return join(items, " ");
}

/// Returns how many variants the label has.
std::size_t compare_with_plain(const TestZone& zone, const std::u32string& code_points, Dice& dice) {
  const Policy& policy = *zone.zone().policy;
  const table::Table& table = *policy.tables->all()[0].table;
  const PlainLgr plain(table.definition(), policy.idna());
  const std::string label = to_utf8(code_points);
  INFO(notation(code_points));

  std::vector<table::Piece> pieces;
  REQUIRE(table.judge(code_points).outcome == table.judge_in_pieces(code_points, pieces).outcome);
  const Verdict verdict = zone.verdict(label);
  if (!verdict.passed_protocol) return 0;
  REQUIRE(verdict.passed_policy == plain.is_eligible(code_points));
  if (!verdict.passed_policy) return 0;

  const std::map<std::u32string, std::string> expected = plain.variants(code_points);
  for (const char* wanted : {"", "blocked", "allocatable", "activated"})
    REQUIRE(zone.variants(label, "", wanted) == listing_of(expected, wanted));
  CHECK(static_cast<double>(expected.size()) <= table.reach(code_points).variant_count);
  const auto activated =
      std::ranges::count_if(expected, [](const auto& item) { return item.second == "activated"; });
  REQUIRE(verdict.has(ReasonCode::bundle_too_large) == (activated > 2));
  for (const auto& [text, disposition] : expected) {
    REQUIRE(zone.compare(label, to_utf8(text)) == disposition);
    REQUIRE(zone.verdict(to_utf8(text)).variant_key == verdict.variant_key);
  }
  for (int i = 0; i < 10; ++i) {
    const std::u32string other = dice.text(alphabet, 1, 4);
    if (!expected.contains(other)) REQUIRE(zone.compare(label, to_utf8(other)) == "none");
  }
  return expected.size();
}

}  // namespace

TEST_CASE("on random tables, verdicts, lists, comparisons and keys agree with a plain enumerator") {
  std::size_t variants = 0;
  for (std::uint64_t seed = 1; seed <= 1000; ++seed) {
    Dice dice(seed);
    const std::string table = seed % 3 == 0 ? RandomTable(dice).as_text() : RandomTable(dice).as_lgr();
    const char* version = seed % 2 == 0 ? "2003" : "2008";
    INFO(concat("seed ", seed, '\n', table));
    const TestZone zone = TestZone::with_table(
        table, concat(R"("variants": {"mode": "table", "max_activated": 2}, "idna": ")", version, '"'));
    for (int i = 0; i < 20; ++i) variants += compare_with_plain(zone, dice.text(alphabet, 1, 4), dice);
  }
  CHECK(variants > 10'000);
}

TEST_CASE("an exported random table gives the same verdicts and variants") {
  std::size_t with_variants = 0;
  for (std::uint64_t seed = 1; seed <= 300; ++seed) {
    Dice dice(seed);
    const std::string table = seed % 3 == 0 ? RandomTable(dice).as_text() : RandomTable(dice).as_lgr();
    const std::string keys = concat(R"("variants": {"mode": ")", dice.pick(mode_words), R"("}, "idna": ")",
                                    dice.pick(idna_words), '"');
    const TestZone original = TestZone::with_table(table, keys);
    const std::string exported =
        review::export_table(original.zone(), original.zone().policy->tables->all()[0]).xml;
    INFO(concat("seed ", seed, ' ', keys, '\n', table, '\n', exported));
    const TestZone again = TestZone::with_table(exported, keys);
    for (int i = 0; i < 30; ++i) {
      const std::string label = to_utf8(dice.text(alphabet, 1, 4));
      INFO(notation(from_utf8(label)));
      REQUIRE(again.faults(label) == original.faults(label));
      REQUIRE(again.variants(label) == original.variants(label));
      with_variants += original.variants(label).empty() ? 0 : 1;
    }
  }
  CHECK(with_variants > 500);
}

}  // namespace idngate::test
