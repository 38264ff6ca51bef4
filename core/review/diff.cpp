#include "core/review/diff.hpp"

#include <set>

#include "core/base/unicode.hpp"
#include "core/policy/zone_keys.hpp"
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

/// The keys of an object that are compared by their values. Each item of an array is a fact of its own.
Facts facts_of(const JsonValue& object, const zone_keys::Keys& keys, const std::string& prefix = "") {
  Facts facts;
  const auto add = [&](const std::string& path, const zone_keys::Key& key, const JsonValue* value) {
    if (key.use != zone_keys::Use::setting && key.use != zone_keys::Use::expressed) return;
    if (key.type.count == zone_keys::Count::one) {
      facts[path] = value != nullptr ? zone_keys::text_of_scalar(*value) : "";
    } else if (value != nullptr) {
      for (const JsonValue& item : value->items) facts[concat(path, ' ', zone_keys::text_of_scalar(item))];
    }
  };
  zone_keys::each_setting(object, keys, prefix, add);
  return facts;
}

/// "effect refuse, match exact"
std::string settings_in_words(const JsonValue& list) {
  std::vector<std::string> words;
  const Facts facts = facts_of(list, zone_keys::of_a_list());
  for (const zone_keys::Key& key : zone_keys::of_a_list()) {
    const auto fact = facts.find(std::string(key.name));
    const bool is_told = key.name == "effect" || !zone_keys::is_usual(key, member_of(list, key.name));
    if (fact != facts.end() && !fact->second.empty() && is_told)
      words.push_back(concat(key.name, ' ', fact->second));
  }
  return join(words, ", ");
}

Facts facts_of(const Policy& policy, const Policy& other) {
  Facts facts = facts_of(*policy.document, zone_keys::all());
  facts["fingerprint"] = policy.fingerprint;
  for (const JsonValue& list : member_of(*policy.document, "lists")->items)
    facts[concat("list ", list.key)] = settings_in_words(list);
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
  compare_facts({{"order of tables", order_of_shared_tags(before, after)}},
                {{"order of tables", order_of_shared_tags(after, before)}}, "", changes);
  for (const ZoneTable& table : before.tables->all()) {
    const ZoneTable* now = after.tables->find(table.tag);
    if (now == nullptr) continue;
    const std::string place = concat(", table ", table.tag);
    compare_facts(facts_of(table, *now), facts_of(*now, table), place, changes);
    if (before.rules_by_tag.contains(table.tag) || after.rules_by_tag.contains(now->tag))
      compare_facts(
          facts_of(zone_keys::rules_of(*before.document, table.tag), zone_keys::of_rules(), "rules."),
          facts_of(zone_keys::rules_of(*after.document, now->tag), zone_keys::of_rules(), "rules."), place,
          changes);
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

std::vector<const Zone*> zones_with_new_fingerprints(const PolicySet& before, const PolicySet& after) {
  std::vector<const Zone*> zones;
  for (const Zone& zone : after.zones()) {
    const Zone* old = before.find(zone.name);
    if (old == nullptr || old->policy->fingerprint != zone.policy->fingerprint) zones.push_back(&zone);
  }
  return zones;
}

}  // namespace idngate::review
