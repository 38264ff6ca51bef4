#include "core/review/look_alikes.hpp"

#include <unicode/uscript.h>

#include <set>

#include "core/base/unicode.hpp"
#include "core/collision/confusables.hpp"
#include "core/idna/properties.hpp"
#include "core/idna/protocol.hpp"
#include "core/table/write_lgr.hpp"

namespace idngate::review {
namespace {

// Nearly any two scripts share a stroke and a circle, which spell no name that is worth imitating.
constexpr std::size_t fewest_look_alikes = 3;

struct ScriptPair {
  std::set<char32_t> letters;  ///< Of one of the two.
  bool is_mapped = false;
};

/// A guess, from a few labels with the letter.
bool patterns_admit(const LabelRules& rules, char32_t letter) {
  if (rules.must_match.empty()) return true;
  const std::string text = to_utf8({&letter, 1});
  return std::ranges::any_of(std::array{text, concat(text, text, text), concat('a', text, 'a')},
                             [&](const std::string& label) { return rules.must_match.any_matches(label); });
}

bool sells(const Policy& policy, char32_t letter) {
  const int script = idna::Traits::of(letter).script();
  if (script == USCRIPT_COMMON || script == USCRIPT_INHERITED || idna::is_never_valid(policy.idna(), letter))
    return false;
  if (letter < 0x80 && policy.ascii != AsciiRule::reject && policy.ascii_tag.empty()) return true;
  if (policy.tables->all().empty()) return patterns_admit(policy.rules, letter);
  return std::ranges::any_of(policy.tables->all(), [&](const ZoneTable& offered) {
    if (offered.takes_any_label()) return patterns_admit(policy.rules_of(&offered), letter);
    const table::Definition& table = offered.table->definition();
    const table::Entry* entry = table.find({&letter, 1});
    return entry != nullptr && std::ranges::none_of(entry->variants, [&](const table::Variant& variant) {
             return variant.text == entry->text &&
                    table.type_name(variant.type) == table::out_of_repertoire_type;
           });
  });
}

}  // namespace

void warn_of_look_alikes(const Policy& policy, FileReport& report) {
  // For each two scripts that the zone sells: the letters that look alike, and whether any pair of them
  // collides. One that does shows that the registry has thought of those scripts.
  std::map<std::pair<std::string_view, std::string_view>, ScriptPair> pairs;
  for (const table::Entry& entry : collision::confusables()->definition().entries) {
    const char32_t one = entry.text[0];
    if (!sells(policy, one)) continue;
    for (const table::Variant& other : entry.variants) {
      if (script_name(one) >= script_name(other.text[0]) || !sells(policy, other.text[0])) continue;
      ScriptPair& pair = pairs[{script_name(one), script_name(other.text[0])}];
      pair.letters.insert(one);
      constexpr auto all = collision::Party::Tables::all;
      pair.is_mapped |= policy.relation->collide({entry.text, nullptr, all}, {other.text, nullptr, all});
    }
  }
  std::vector<std::pair<std::size_t, std::string>> unmapped;
  for (const auto& [scripts, pair] : pairs) {
    if (!pair.is_mapped && pair.letters.size() >= fewest_look_alikes)
      unmapped.emplace_back(pair.letters.size(), concat(scripts.first, " and ", scripts.second));
  }
  if (unmapped.empty()) return;
  std::ranges::sort(unmapped, std::greater<>());
  constexpr std::size_t most_named = 6;
  std::vector<std::string> named;
  for (std::size_t i = 0; i < std::min(unmapped.size(), most_named); ++i) named.push_back(unmapped[i].second);
  if (unmapped.size() > most_named) named.push_back(concat("and ", unmapped.size() - most_named, " more"));
  report.warning(
      0, concat("the zone sells scripts with look-alike letters that nothing maps (", join(named, "; "),
                "); name a table that maps them in variants.collide, such as the one that export "
                "--look-alikes prints, or set variants.confusables"));
}

std::string look_alike_table() {
  table::Definition definition = collision::confusables()->definition();
  const table::Id blocked = definition.type_id("blocked");
  for (table::Entry& entry : definition.entries) {
    for (table::Variant& variant : entry.variants) variant.type = blocked;
  }
  return table::write_lgr(
      definition,
      {.version = "1",
       .description = concat("The code points that look alike by UTS 39 in Unicode ", unicode_version(),
                             ". This table is for variants.collide, and sells nothing.")});
}

}  // namespace idngate::review
