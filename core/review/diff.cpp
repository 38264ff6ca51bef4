#include "core/review/diff.hpp"

#include <set>

#include "core/base/unicode.hpp"
#include "core/review/facts.hpp"
#include "core/review/list_changes.hpp"
#include "core/table/write_lgr.hpp"

namespace idngate::review {
namespace {

void add_lent_mappings(const TableFile& file, Facts& facts) {
  const table::Definition& table = file.content->definition();
  for (const table::Entry& entry : table.entries) {
    for (const table::Variant& variant : entry.variants) {
      if (variant.text == entry.text) continue;
      std::string& details = facts[concat("collision of ", notation(entry.text), " with ",
                                          named(variant.text), write_context(table, variant.context))];
      details = table.type_name(variant.type);
      if (variant.context)
        append(details, ' ',
               join(split_words(write_rule_body(table, table.rules[variant.context.rule])), " "));
    }
  }
}

std::string in_words(const lists::List& list) {
  std::string words =
      concat(word_for(list.effect, lists::effect_words), ", ", word_for(list.match, lists::match_words));
  if (list.period.effective != Moment::earliest) append(words, ", from ", to_string(list.period.effective));
  if (list.period.until != Moment::latest) append(words, ", until ", to_string(list.period.until));
  if (!list.epp_reason.empty()) append(words, ", ", quote(list.epp_reason));
  if (list.effect == lists::Effect::claims) append(words, ", notices of ", list.notice_days, " days");
  return words;
}

Facts facts_of(const LabelRules& rules) {
  Facts facts = {
      {"rules.min_length", concat(rules.min_length)},
      {"rules.max_length", concat(rules.max_length)},
      {"rules.digit_edges", rules.rejects_digit_edges ? "reject" : "allow"},
      {"rules.single_script", rules.single_script ? "true" : "false"},
      {"rules.bidi_name", rules.bidi_name ? "true" : "false"},
  };
  for (const std::size_t length : rules.forbidden_lengths) facts[concat("rules.forbidden_lengths ", length)];
  for (const std::string& pattern : rules.must_match.all()) facts[concat("rules.must_match ", pattern)];
  for (const std::string& pattern : rules.must_not_match.all())
    facts[concat("rules.must_not_match ", pattern)];
  return facts;
}

Facts facts_of(const Policy& policy, const Policy& other) {
  Facts facts = {
      {"idna", std::string(word_for(policy.idna(), idna_words))},
      {"tag", std::string(word_for(policy.tag, tag_words))},
      {"ascii", std::string(word_for(policy.ascii, ascii_words))},
      {"effective", policy.period.effective != Moment::earliest ? to_string(policy.period.effective) : ""},
      {"until", policy.period.until != Moment::latest ? to_string(policy.period.until) : ""},
      {"contact", policy.contact},
      {"ascii_tag", policy.ascii_tag},
      {"variants.fingerprint", policy.pinned_fingerprint},
      {"default_tag", policy.default_tag},
      {"unicode", policy.variants.unicode ? to_string(*policy.variants.unicode) : ""},
      {"variants.scope", std::string(word_for(policy.scope, scope_words))},
      {"variants.confusables", policy.confusables ? "true" : "false"},
      {"variants.set", policy.set},
      {"variants.mode", std::string(word_for(policy.variants.mode, mode_words))},
      {"variants.holder", std::string(word_for(policy.holder, holder_words))},
      {"variants.max_activated", concat(policy.max_activated)},
      {"key fingerprint", policy.relation->keys().fingerprint()},
  };
  facts.merge(facts_of(policy.rules));
  for (const std::string& type : policy.variants.skip_types) facts[concat("variants.skip_types ", type)];
  for (const lists::List& list : policy.lists) {
    if (!list.is_reserved()) {
      std::string& details = facts[concat("list ", list.name)];
      append(details, details.empty() ? "" : "; ", in_words(list));
    }
  }

  // What the two policies share can be large, so it is left out.
  if (policy.relation != other.relation) {
    if (policy.lender) add_lent_mappings(*policy.lender, facts);
    for (const TableFile& file : policy.collide) add_lent_mappings(file, facts);
    if (policy.canonical) {
      for (const auto& [text, form] : policy.canonical->all())
        facts[concat("canonical form of ", notation(text))] = named(form);
    }
  }
  for (const ZoneTable& table : policy.tables->all()) facts[concat("tag ", table.tag)];
  return facts;
}

Facts facts_of(const Dialects& dialects) {
  Facts facts;
  for (const auto& [space, dialect] : dialects) {
    if (dialect.is_ignored) facts[space] = "ignored";
    for (const Dialect::Field& field : dialect.fields) {
      facts[concat(space, ' ', field.text)] = word_for(field.meaning, meaning_words);
    }
  }
  return facts;
}

Facts facts_of(const ZoneTable& offered, const ZoneTable& other) {
  Facts facts;
  for (const std::string& alias : offered.aliases) facts[concat("alias ", alias)];
  if (offered.mode) facts["variants"] = word_for(*offered.mode, mode_words);
  if (offered.period.effective != Moment::earliest) facts["first day"] = to_string(offered.period.effective);
  if (offered.period.until != Moment::latest) facts["until"] = to_string(offered.period.until);
  if (!offered.version.empty()) facts["version"] = offered.version;
  if (offered.takes_any_label()) facts["any valid label"];
  if (offered.last_day != Day::latest) facts["last day"] = to_string(offered.last_day);
  if (offered.table == other.table) return facts;
  add_table_facts(offered.table->definition(), other.table->definition(), facts);
  return facts;
}

/// Order matters to a name without a tag, which gets the first table that takes it.
std::string order_of_shared_tags(const Policy& policy, const Policy& other) {
  std::vector<std::string> tags;
  for (const ZoneTable& table : policy.tables->all()) {
    const ZoneTable* twin = other.tables->find(table.tag);
    if (twin != nullptr && twin->tag == table.tag) tags.push_back(table.tag);
  }
  return join(tags, " ");
}

/// The place of each change is what follows the zone's name.
std::vector<Change> compare(const Policy& before, const Policy& after, ListChanges& lists) {
  std::vector<Change> changes;
  compare_facts(facts_of(before, after), facts_of(after, before), "", changes);
  std::ranges::move(lists.between(before, after), std::back_inserter(changes));
  if (!before.set.empty() && before.set == after.set)
    compare_facts({{"collision rules of the set", before.collision_digest}},
                  {{"collision rules of the set", after.collision_digest}}, "", changes);
  compare_facts({{"order of tables", order_of_shared_tags(before, after)}},
                {{"order of tables", order_of_shared_tags(after, before)}}, "", changes);
  for (const ZoneTable& table : before.tables->all()) {
    const ZoneTable* now = after.tables->find(table.tag);
    if (now == nullptr) continue;
    const std::string place = concat(", table ", table.tag);
    compare_facts(facts_of(table, *now), facts_of(*now, table), place, changes);
    if (before.rules_by_tag.contains(table.tag) || after.rules_by_tag.contains(now->tag))
      compare_facts(facts_of(before.rules_of(&table)), facts_of(after.rules_of(now)), place, changes);
  }
  return changes;
}

}  // namespace

std::vector<Change> diff(const PolicySet& before, const PolicySet& after, std::size_t most, Labels labels) {
  ListChanges lists(labels);
  std::vector<Change> changes;
  std::map<std::pair<const Policy*, const Policy*>, std::vector<Change>> by_file;  // One has many zones.
  for (const Zone& zone : before.zones()) {
    if (changes.size() >= most) break;
    const Zone* now = after.find(zone.name);
    if (now == nullptr) {
      changes.push_back({Change::Kind::removed, concat("zone ", zone.name), "the whole zone"});
      continue;
    }
    const auto [own, is_new] = by_file.try_emplace({zone.policy.get(), now->policy.get()});
    if (is_new) own->second = compare(*zone.policy, *now->policy, lists);
    for (const Change& change : own->second)
      changes.push_back({change.kind, concat("zone ", zone.name, change.place), change.what});
  }
  for (const Zone& zone : after.zones()) {
    if (before.find(zone.name) == nullptr)
      changes.push_back({Change::Kind::added, concat("zone ", zone.name), "the whole zone"});
  }
  compare_facts(facts_of(before.dialects()), facts_of(after.dialects()), "EPP dialects", changes);
  if (changes.size() > most) changes.resize(most);
  return changes;
}

}  // namespace idngate::review
