#include "core/review/lint.hpp"

#include <set>

#include "core/base/unicode.hpp"
#include "core/check/check.hpp"
#include "core/check/load.hpp"
#include "core/idna/protocol.hpp"
#include "core/review/lint_lists.hpp"
#include "core/review/look_alikes.hpp"
#include "core/review/timeline.hpp"
#include "core/table/compose.hpp"

namespace idngate::review {
namespace {

using table::Definition;
using table::Entry;
using table::Variant;

void warn_of_dead_entries(const Definition& table, IdnaVersion version, FileReport& report) {
  for (const Entry& entry : table.entries) {
    const auto dead =
        std::ranges::find_if(entry.text, [&](char32_t c) { return idna::is_never_valid(version, c); });
    if (dead == entry.text.end()) continue;
    report.warning(entry.line, concat(describe(*dead), " can never be registered under IDNA",
                                      word_for(version, idna_words)));
  }
}

bool maps(const Entry* entry, std::u32string_view target) {
  return entry != nullptr &&
         std::ranges::find(entry->variants, target, &Variant::text) != entry->variants.end();
}

// RFC 7940 section 5.3.1. The text formats map one way by design.
void warn_of_open_variant_sets(const Definition& table, FileReport& report) {
  for (const Entry& entry : table.entries) {
    std::set<std::u32string_view> known{entry.text};
    for (const Variant& variant : entry.variants) known.insert(variant.text);
    for (const Variant& variant : entry.variants) {
      const Entry* target = table.find(variant.text);
      if (!maps(target, entry.text)) {
        report.warning(entry.line, concat("variants are not symmetric: ", notation(entry.text), " maps to ",
                                          variant.text.empty() ? "nothing" : notation(variant.text),
                                          ", which does not map back"));
      }
      if (target == nullptr || variant.context) continue;
      for (const Variant& next : target->variants) {
        if (next.context || !known.insert(next.text).second) continue;
        report.warning(entry.line,
                       concat("variants are not transitive: ", notation(entry.text), " maps to ",
                              notation(variant.text), " but not to its variant ", notation(next.text)));
      }
    }
  }
}

void warn_of_unused_rules(const Definition& table, FileReport& report) {
  std::set<table::Id> used;
  for (const Entry& entry : table.entries) {
    used.insert(entry.context.rule);
    for (const Variant& variant : entry.variants) used.insert(variant.context.rule);
  }
  for (const table::Action& action : table.actions) used.insert(action.match.rule);
  for (const table::Node& node : table.nodes) {
    if (node.op == table::Operator::reference) used.insert(node.operand);
  }
  for (table::Id id = 0; id < table.rules.size(); ++id) {
    // ICANN's LGRs all have that one, for a registry to switch on.
    if (!used.contains(id) && table.rules[id].name != "extended-cp")
      report.warning(table.rules[id].line,
                     concat("the rule ", quote(table.rules[id].name), " is never used"));
  }
}

void warn_of_preferred_outside(const ZoneTable& table, FileReport& report) {
  const Definition& definition = table.table->definition();
  if (!contains(definition.types, table::preferred_outside)) return;
  std::vector<std::pair<const Entry*, const Variant*>> found;
  for (const Entry& entry : definition.entries) {
    for (const Variant& variant : entry.variants) {
      if (variant.type != table::no_id && definition.types[variant.type] == table::preferred_outside)
        found.emplace_back(&entry, &variant);
    }
  }
  if (found.empty()) return;
  report.warning(0, concat("table ", table.tag, " lacks ", found.size(),
                           " of its preferred variants, such as ", notation(found[0].second->text), " for ",
                           notation(found[0].first->text), "; they are blocked, and not activated"));
}

void warn_of_misplaced_table(const Policy& policy, const ZoneTable& table, FileReport& report) {
  const std::vector<std::string>& languages = table.table->definition().languages;
  const auto table_of = [&](const std::string& language) { return policy.tables->find(language); };
  const auto foreign = std::ranges::find_if(languages, table_of);
  if (foreign != languages.end() && std::ranges::find(languages, &table, table_of) == languages.end())
    report.warning(0, concat("table ", table.tag, " has a file whose <language> is ", quote(*foreign),
                             ", the tag of another table; the two may be swapped"));
  if (table.end() <= policy.period.effective)
    report.warning(0, concat("table ", table.tag, " ends at ", to_string(table.end()),
                             ", and the zone opens only at ", to_string(policy.period.effective)));
}

void warn_of_idle_settings(const Policy& policy, FileReport& report) {
  const auto& tables = policy.tables->all();
  for (const std::string& type : policy.variants.skip_types) {
    const auto has_type = [&](const auto& table) { return contains(table->definition().types, type); };
    if (std::ranges::none_of(tables, has_type, &ZoneTable::table) &&
        std::ranges::none_of(policy.collide, has_type, &TableFile::content)) {
      report.warning(0, concat("skip_types names ", quote(type), ", which no table has"));
    }
  }
  const auto has_variants = [](const Entry& entry) {
    return std::ranges::any_of(entry.variants,
                               [&](const Variant& variant) { return variant.text != entry.text; });
  };
  const auto mapping = std::ranges::find_if(tables, [&](const ZoneTable& table) {
    return policy.variants_of(table).mode == table::VariantMode::off &&
           std::ranges::any_of(table.table->definition().entries, has_variants);
  });
  if (mapping != tables.end() && !policy.canonical) {
    report.warning(
        0, concat("table ", mapping->tag, " has variants, which are ignored while variants.mode is off"));
  }
}

void warn_of_sold_zone(const PolicySet& policies, const Zone& zone, Moment now, Diagnostics& diagnostics) {
  const Verdict verdict =
      check(policies, {.name = zone.name, .terms = Terms(now).without_notices(), .any_table = true});
  if (!verdict.allowed()) return;
  FileReport(diagnostics, verdict.policy().file)
      .warning(0, concat("zone ", verdict.zone->name, " would sell ", zone.name,
                         ", which is a zone itself; reserve its label"));
}

/// A policy that fails an example does not load, so such a date would stop the next start.
void warn_of_expiring_examples(const PolicySet& policies, const Zone& zone, Moment now, FileReport& report) {
  const Policy& policy = *zone.policy;
  const Timeline timeline = timeline_of(policy, RowTimes::left_out);
  for (const Example& example : policy.examples) {
    const std::vector<Moment> dates = times_for(verdict_on(policies, zone, example, now), timeline);
    const auto date = std::ranges::find_if(
        dates, [&](Moment at) { return at > now && !fault_of_example(policies, zone, example, at).empty(); });
    if (date != dates.end())
      report.warning(example.line, concat("this example fails from ", to_string(*date),
                                          " on, and then the policy no longer loads; give it an \"at\""));
  }
}

}  // namespace

void warn_of_missing_ascii(const Policy& policy, FileReport& report) {
  for (const ZoneTable& table : policy.tables->all()) {
    const std::vector<Entry>& entries = table.table->definition().entries;
    const auto is_latin = [](const Entry& entry) { return script_name(entry.text[0]) == "Latin"; };
    const auto is_ascii_letter = [](const Entry& entry) {
      return entry.text.size() == 1 && entry.text[0] >= U'a' && entry.text[0] <= U'z';
    };
    if (2 * std::ranges::count_if(entries, is_latin) <= std::ssize(entries) ||
        std::ranges::any_of(entries, is_ascii_letter))
      continue;
    report.warning(0,
                   concat("table ", table.tag,
                          " has Latin letters but none of a to z, so it refuses every label that has one; "
                          "if its registry takes them for granted, add a file with them under \"include\""));
  }
}

void lint(const PolicySet& policies, Moment now, Diagnostics& diagnostics) {
  std::set<std::pair<std::string, IdnaVersion>> seen_under;
  std::set<std::string> seen;
  ListLinter list_linter(diagnostics);
  for (const Zone& zone : policies.zones()) {
    const Policy& policy = *zone.policy;
    warn_of_sold_zone(policies, zone, now, diagnostics);
    if (!seen.insert(policy.file).second) continue;
    FileReport zone_report(diagnostics, policy.file);
    warn_of_idle_settings(policy, zone_report);
    warn_of_expiring_examples(policies, *policies.find(policy.zones.front()), now, zone_report);
    warn_of_look_alikes(policy, zone_report);
    warn_of_missing_ascii(policy, zone_report);
    list_linter.lint(policy, now);
    for (const ZoneTable& table : policy.tables->all()) {
      warn_of_preferred_outside(table, zone_report);
      warn_of_misplaced_table(policy, table, zone_report);
      for (const TableFile& file : table.files) {
        const Definition& definition = file.content->definition();
        FileReport report(diagnostics, file.path);
        if (seen_under.emplace(file.path, policy.idna()).second)
          warn_of_dead_entries(definition, policy.idna(), report);
        if (!seen.insert(file.path).second) continue;
        warn_of_unused_rules(definition, report);
        if (file.content == table.table && definition.format == table::Format::lgr)
          warn_of_open_variant_sets(definition, report);
      }
    }
  }
}

}  // namespace idngate::review
