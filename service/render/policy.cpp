#include "service/render/policy.hpp"

#include "core/base/unicode.hpp"
#include "core/policy/zone_keys.hpp"
#include "core/review/rules_in_words.hpp"
#include "core/review/timeline.hpp"
#include "service/render/bundle.hpp"

namespace idngate::render {

namespace {

void period(json::Writer& out, const Period& period) {
  if (period.effective != Moment::earliest) out.field("effective", to_string(period.effective));
  if (period.until != Moment::latest) out.field("until", to_string(period.until));
}

/// Without their labels, which may be confidential.
void named_lists(json::Writer& out, const Policy& policy) {
  const auto first = std::ranges::find_if_not(policy.lists, &lists::List::is_reserved);
  out.key("lists").objects(std::span(first, policy.lists.end()), [&](const lists::List& list) {
    out.field("name", list.name);
    out.field("effect", word_for(list.effect, lists::effect_words));
    out.field("match", word_for(list.match, lists::match_words));
    out.field("labels", list.content->size());
    period(out, list.period);
  });
}

void json_value(json::Writer& out, const JsonValue& value) {
  using Kind = JsonValue::Kind;
  if (value.kind == Kind::object) {
    out.object([&] {
      for (const JsonValue& member : value.items) json_value(out.any_key(member.key), member);
    });
  } else if (value.kind == Kind::array) {
    out.array(value.items, [&](const JsonValue& item) { json_value(out, item); });
  } else if (value.kind == Kind::boolean) {
    out.value(value.number != 0);
  } else if (value.kind == Kind::whole_number) {
    out.value(value.number);
  } else {
    value.kind == Kind::null ? out.value(nullptr) : out.value(value.text);
  }
}

void settings(json::Writer& out, const Policy& policy, Detail detail) {
  out.key("settings").object([&] {
    for (const JsonValue& member : policy.document->items) {
      if (detail == Detail::whole || (member.key != "zones" && member.key != "examples"))
        json_value(out.any_key(member.key), member);
    }
  });
}

void timeline(json::Writer& out, const Policy& policy, Detail detail) {
  constexpr std::size_t most_row_times = 100;
  std::size_t row_times = 0;
  for (const lists::List& list : policy.lists) row_times += list.content->turns.size();
  const bool is_whole = detail == Detail::whole || row_times <= most_row_times;
  out.key("timeline")
      .objects(
          review::timeline_of(policy, is_whole ? review::RowTimes::included : review::RowTimes::left_out),
          [&](const review::Timeline::value_type& each) {
            out.field("at", to_rfc3339(each.first));
            out.field("what", join(each.second, "; "));
          });
  if (!is_whole) out.field("timeline_lacks_rows", true);
}

}  // namespace

void zone(json::Writer& out, const Zone& zone, Detail detail) {
  const Policy& policy = *zone.policy;
  out.field("zone", zone.name);
  out.field("unicode_zone", in_unicode(zone.name));
  out.field("idna", word_for(policy.idna(), idna_words));
  out.field("tag", word_for(policy.tag, tag_words));
  out.field("ascii", word_for(policy.ascii, ascii_words));
  out.field("variants", word_for(policy.variants.mode, mode_words));
  if (policy.has_variants()) out.field("key_fingerprint", policy.relation->keys().fingerprint());
  out.field("fingerprint", policy.fingerprint);
  if (!policy.set.empty()) out.field("set", policy.set);
  if (!policy.default_tag.empty()) out.field("default_tag", policy.default_tag);
  if (!policy.source.empty()) out.field("source", policy.source);
  if (policy.variants.unicode) out.field("unicode", to_string(*policy.variants.unicode));
  out.field("holder", word_for(policy.holder, holder_words));
  if (!policy.ascii_tag.empty()) out.field("ascii_tag", policy.ascii_tag);
  if (!policy.contact.empty()) out.field("contact", policy.contact);
  if (policy.canonical) out.field("canonical_forms", policy.canonical->all().size());
  period(out, policy.period);
  settings(out, policy, detail);
  timeline(out, policy, detail);
  json_value(out.key("rules"), *member_of(*policy.document, "rules"));
  named_lists(out, policy);
  out.key("examples")
      .objects(std::span(policy.examples).first(std::min<std::size_t>(policy.examples.size(), 10)),
               [&](const Example& example) {
                 out.field("name",
                           contains(example.name, '.') ? example.name : concat(example.name, '.', zone.name));
                 out.nullable("tag", example.tag);
                 out.field("allowed", example.allowed);
               });
  out.key("tables").objects(policy.tables->all(), [&](const ZoneTable& table) {
    out.field("tag", table.tag);
    out.key("aliases").array(table.aliases);
    out.field("entries", table.table->definition().entries.size());
    if (table.mode) out.field("variants", word_for(*table.mode, mode_words));
    if (table.takes_any_label()) out.field("takes_any_label", true);
    if (!table.version.empty()) out.field("version", table.version);
    if (policy.rules_by_tag.contains(table.tag))
      json_value(out.key("rules"), zone_keys::rules_of(*policy.document, table.tag));
    period(out, table.period);
    if (table.last_day != Day::latest && table.period.until == Moment::latest)
      out.field("until", to_string(table.last_day));
  });
}

void table_entry(json::Writer& out, const Policy& policy, const ZoneTable& table, const table::Entry& entry) {
  const table::Definition& definition = table.table->definition();
  std::vector<std::string> names;
  for (const char32_t code_point : entry.text) names.push_back(character_name(code_point));
  std::vector<std::string> variants;
  bool is_target_only = false;
  for (const table::Variant& variant : entry.variants) {
    if (variant.text == entry.text) {
      is_target_only |= definition.type_name(variant.type) == table::out_of_repertoire_type;
    } else if (policy.variants_of(table).keeps(definition, entry, variant)) {
      variants.push_back(to_utf8(variant.text));
    }
  }
  out.field("text", to_utf8(entry.text));
  out.field("code_points", notation(entry.text));
  out.field("name", join(names, " + "));
  out.field("in_repertoire", !is_target_only);
  out.key("variants").array(variants);
  if (entry.effective != Day::earliest) out.field("effective", to_string(entry.effective));
  if (entry.context) out.field("context", review::context_in_words(definition, entry.context));
}

void table_rules(json::Writer& out, const table::Definition& table) {
  out.key("rules").objects(table.rules, [&](const table::Rule& rule) {
    out.field("name", rule.name);
    out.nullable("comment", rule.comment);
    out.field("matches", review::rule_in_words(table, rule));
  });
  out.key("actions").array(
      table.actions, [&](const table::Action& action) { out.value(review::action_in_words(table, action)); });
}

void policy_changes(json::Writer& out, std::span<const review::Change> changes) {
  out.key("changes").objects(changes, [&](const review::Change& change) {
    using enum review::Change::Kind;
    out.field("kind", change.kind == added ? "added" : change.kind == removed ? "removed" : "changed");
    out.field("place", change.place);
    out.field("what", change.what);
  });
}

}  // namespace idngate::render
