#include <doctest/doctest.h>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "tests/unit/core/collision/plain_relation.hpp"
#include "tests/unit/core/table/random_table.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

/// Forms for some texts, none of which is part of a form.
using Forms = std::map<std::u32string, std::u32string>;

/// From the left, the longest entry first.
std::u32string plain_form_of(std::u32string_view text, const Forms& forms) {
  for (std::size_t size = text.size(); size > 0; --size) {
    if (const auto form = forms.find(std::u32string(text.substr(0, size))); form != forms.end())
      return form->second + plain_form_of(text.substr(size), forms);
  }
  return text.empty() ? U"" : text[0] + plain_form_of(text.substr(1), forms);
}

/// The manual's rule: some run of the label is the word, or collides with it as a label would.
bool has_word(const std::vector<PlainLgr>& tables, const Forms& forms, std::u32string_view label,
              std::u32string_view word) {
  for (std::size_t begin = 0; begin < label.size(); ++begin) {
    for (std::size_t size = 1; begin + size <= label.size(); ++size) {
      const std::u32string_view run = label.substr(begin, size);
      if (plain_form_of(run, forms) == plain_form_of(word, forms) || collide_plainly(tables, run, word))
        return true;
    }
  }
  return false;
}

}  // namespace

TEST_CASE("on random tables with sequences, contexts and canonical forms, contains is its definition") {
  constexpr std::u32string_view letters = U"aabbqáx";
  std::array<std::size_t, 3> outcomes{};  // No word, the word itself, and only a variant of it.
  for (std::uint64_t seed = 1; seed <= 300; ++seed) {
    Dice dice(seed);
    const std::string table = seed % 3 == 0 ? RandomTable(dice).as_text() : RandomTable(dice).as_lgr();
    const Forms forms = seed % 2 == 0 ? Forms() : Forms{{U"x", U"ab"}, {U"qq", U"b"}};
    const std::array words = {dice.text(letters, 2, 3), dice.text(letters, 3, 4)};
    INFO(concat("seed ", seed, '\n', table));
    const TestZone zone(
        Files{{"table", table},
              {"forms", "U+0078|U+0061-U+0062\nU+0071-U+0071|U+0062\n"},
              {"words", concat(to_utf8(words[0]), '\n', to_utf8(words[1]))},
              {"zone.json",
               concat(R"({"zones": ["test"], "lists": {"words": {"file": "words", "match": "contains"}},
          "variants": {"collide": ["table"])",
                      forms.empty() ? "" : R"(, "canonical": ["forms"])", "}}")}});
    const std::vector plain = {
        PlainLgr(zone.zone().policy->collide.at(0).content->definition(), IdnaVersion::idna2008)};
    for (int i = 0; i < 40; ++i) {
      const std::u32string label = dice.text(letters, 1, 6);
      INFO(concat(to_utf8(label), " with ", to_utf8(words[0]), " and ", to_utf8(words[1])));
      const auto is_in_label = [&](const std::u32string& word) {
        return has_word(plain, forms, label, word);
      };
      const Verdict verdict = zone.verdict(to_utf8(label));
      REQUIRE(verdict.has(ReasonCode::reserved) == std::ranges::any_of(words, is_in_label));
      if (verdict.allowed()) {
        ++outcomes[0];
        continue;
      }
      const std::u32string& named =
          verdict.reasons.at(0).list->label == ace(to_utf8(words[0])) ? words[0] : words[1];
      REQUIRE((verdict.reasons[0].list->label == ace(to_utf8(named)) && is_in_label(named)));
      ++outcomes.at(label.find(named) != std::u32string::npos ? 1 : 2);
    }
  }
  CHECK(std::ranges::min(outcomes) > 500);
}

}  // namespace idngate::test
