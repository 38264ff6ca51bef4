#include "core/review/export.hpp"

#include <functional>
#include <set>

#include "core/idna/mapping.hpp"
#include "core/idna/normalize.hpp"
#include "core/idna/properties.hpp"
#include "core/policy/files.hpp"
#include "core/policy/zone_keys.hpp"
#include "core/review/lgr_document.hpp"
#include "core/review/lgr_header.hpp"
#include "core/table/read/entries.hpp"
#include "core/table/write_lgr.hpp"

namespace idngate::review {
namespace {

using namespace table;

bool joins_what_precedes(char32_t c) { return idna::Traits::of(c).has(idna::Traits::may_compose); }

/// Adds what NFC can make of these code points, as when a variant puts a mark behind another letter.
void add_compositions(std::set<char32_t>& code_points) {
  for (std::size_t known = 0; std::exchange(known, code_points.size()) != code_points.size();) {
    const std::u32string all(code_points.begin(), code_points.end());
    for (const char32_t second : all) {
      if (!joins_what_precedes(second)) continue;
      for (const char32_t first : all) {
        for (const char32_t c : idna::nfc(std::u32string{first, second})) code_points.insert(c);
      }
    }
  }
}

class Exporter {
 public:
  Exporter(const Zone& zone, const ZoneTable& source)
      : zone_(zone), policy_(*zone.policy), source_(source), lgr_(source.table->definition()) {}

  ExportedTable run() {
    lgr_.first_day = day_of(period_.effective);
    if (period_.until != Moment::latest)
      lgr_.last_day = std::min(lgr_.last_day, day_of(Moment{static_cast<std::int64_t>(period_.until) - 1}));
    choose_languages();
    drop_later_characters();
    drop_unused_variants();
    if (has_variants_) express_mode();
    if (has_variants_ && !lgr_.variants_stay_in_repertoire) list_variant_targets();
    express_label_rules();
    note_the_rest();
    std::string description = concat("Table ", source_.tag, " of zone ", zone_.name, '.');
    if (!policy_.source.empty()) append(description, " Source: ", policy_.source, '.');
    append(description, " The zone also enforces: ", join(notes_, "; "), '.');
    if (!policy_.contact.empty()) append(description, " Contact: ", policy_.contact);

    // The model has no comments, tags or references. So an LGR that the zone does not alter is written from
    // its own file, with only the header changed.
    const RevisedLgr document =
        is_unaltered()
            ? with_header(read_file(source_.files[0].path), {source_.version, zone_.name, description},
                          policy_.contact, lgr_.first_day, lgr_.last_day)
            : RevisedLgr{
                  write_lgr(lgr_, {source_.version.empty() ? "1" : source_.version, zone_.name, description}),
                  !source_.version.empty()};
    ExportedTable exported{document.xml, notes_};
    if (!document.has_version) exported.header_lacks.emplace_back("a version: set tables[].version");
    if (lgr_.first_day == Day::earliest)
      exported.header_lacks.emplace_back("an effective date: set tables[].effective");
    if (policy_.contact.empty()) exported.header_lacks.emplace_back("a contact: set contact");
    exported.has_language = !lgr_.languages.empty();
    for (const std::string& blank : document.blanks)
      exported.header_lacks.push_back(
          concat("the text for ", blank, R"(: set contact, like "IDN desk <idn@registry.example>")"));
    return exported;
  }

 private:
  /// Each step of this class either adds actions, or drops entries, variants or languages.
  bool is_unaltered() const {
    const Definition& original = source_.table->definition();
    const auto variant_count = [](const Entry& entry) { return entry.variants.size(); };
    return original.format == Format::lgr && !original.languages.empty() &&
           original.languages == lgr_.languages && lgr_.actions.size() == original.actions.size() &&
           std::ranges::equal(lgr_.entries, original.entries, {}, variant_count, variant_count);
  }

  void choose_languages() {
    std::erase_if(lgr_.languages, std::not_fn(is_language_tag));
    std::vector<std::string> tags = source_.aliases;
    tags.insert(tags.begin(), source_.tag);
    for (const std::string& tag : tags) {
      if (const auto language = language_tag_for(tag); language && lgr_.languages.empty())
        lgr_.languages = {*language};
    }
  }

  void drop_later_characters() {
    if (!variants_.unicode) return;
    const auto is_later = [version = *variants_.unicode](const auto& item) {
      return std::ranges::any_of(item.text, [version](char32_t c) { return is_later_than(version, c); });
    };
    std::erase_if(lgr_.entries, is_later);
    for (Entry& entry : lgr_.entries) std::erase_if(entry.variants, is_later);
  }

  void drop_unused_variants() {
    for (Entry& entry : lgr_.entries) {
      std::erase_if(entry.variants,
                    [&](const Variant& variant) { return !variants_.keeps(lgr_, entry, variant); });
      for (const Variant& variant : entry.variants) has_variants_ |= variant.text != entry.text;
    }
    std::erase_if(lgr_.entries,
                  [](const Entry& entry) { return entry.text.empty() && entry.variants.empty(); });
  }

  /// One action that catches every variant label which is not invalid, and never the label itself.
  void express_mode() {
    if (variants_.mode == VariantMode::table) return;
    std::set<Id> changing;
    std::set<Id> reflexive;
    for (const Entry& entry : lgr_.entries) {
      for (const Variant& variant : entry.variants)
        (variant.text == entry.text ? reflexive : changing).insert(variant.type);
    }
    const auto invalidates = [](const Action& action) { return action.disposition == "invalid"; };
    const auto place = std::ranges::find_if_not(lgr_.actions, invalidates);
    const bool is_ambiguous =
        std::ranges::any_of(changing, [&](Id type) { return type == no_id || reflexive.contains(type); });
    if (is_ambiguous || contains(lgr_.types, "invalid") ||
        std::any_of(place, lgr_.actions.end(), invalidates)) {
      notes_.push_back(concat("variants.mode ", word_for(variants_.mode, mode_words),
                              ", which overrides the table's dispositions"));
      return;
    }
    lgr_.actions.insert(place, {variants_.mode == VariantMode::block      ? "blocked"
                                : variants_.mode == VariantMode::allocate ? "activated"
                                                                          : "allocatable",
                                {},
                                Trigger::any_variant,
                                {changing.begin(), changing.end()}});
  }

  /// RFC 7940 wants every code point of a variant label in the repertoire. Section 7.2.1 shows how to list
  /// one there and still keep it out of original labels.
  void list_variant_targets() {
    std::set<char32_t> targets;
    bool may_compose = false;
    const auto add_target = [&](const std::u32string& text) {
      const std::u32string mapped =
          policy_.idna() == IdnaVersion::idna2003 ? idna::map_label(policy_.idna(), text) : U"";
      for (const char32_t c : text + mapped) targets.insert(c);
      may_compose |= !mapped.empty() && joins_what_precedes(mapped.front());
    };
    for (const Entry& entry : lgr_.entries) {
      add_target(entry.text);
      for (const Variant& variant : entry.variants) add_target(variant.text);
    }
    if (may_compose) add_compositions(targets);
    std::erase_if(targets, [this](char32_t c) { return lgr_.find({&c, 1}) != nullptr; });
    if (targets.empty()) return;
    const Id marker = lgr_.type_id(out_of_repertoire_type);
    for (const char32_t c : targets) lgr_.entries.push_back({{c}, {{{c}, marker}}});
    sort_entries(lgr_);
    lgr_.actions.insert(lgr_.actions.begin(), {"invalid", {}, Trigger::any_variant, {marker}});
  }

  Id add(Node node) {
    lgr_.nodes.push_back(std::move(node));
    return static_cast<Id>(lgr_.nodes.size() - 1);
  }

  void forbid(const std::string& name, Id root) {
    // The table may be an export itself.
    std::string unique = concat("zone-", name);
    for (int number = 2; std::ranges::count(lgr_.rules, unique, &Rule::name) != 0; ++number)
      unique = concat("zone-", name, '-', number);
    lgr_.rules.push_back({unique, "", root});
    lgr_.actions.insert(lgr_.actions.begin(), {"invalid", {static_cast<Id>(lgr_.rules.size() - 1)}});
  }

  void forbid_lengths(const std::string& name, std::size_t least, std::size_t most) {
    const Id run =
        add({Operator::repeat, no_id, {add({Operator::any})}, static_cast<Id>(least), static_cast<Id>(most)});
    forbid(name, add({Operator::sequence, no_id, {add({Operator::start}), run, add({Operator::end})}}));
  }

  void forbid_digit_edges() {
    lgr_.classes.push_back({.property = "gc:Nd"});
    const Id digit = add({Operator::in_class, static_cast<Id>(lgr_.classes.size() - 1)});
    forbid("leading-digit", add({Operator::sequence, no_id, {add({Operator::start}), digit}}));
    forbid("final-digit", add({Operator::sequence, no_id, {digit, add({Operator::end})}}));
  }

  /// A zone's rules spare variants and an LGR's do not, so they can be written only where there are none.
  void express_label_rules() {
    const LabelRules& rules = rules_;
    const auto express = [&](bool is_set, const std::string& note, const auto& write) {
      if (is_set && has_variants_) notes_.push_back(note);
      if (is_set && !has_variants_) write();
    };
    express(rules.min_length > 1, concat("rules.min_length ", rules.min_length),
            [&] { forbid_lengths("too-short", 1, rules.min_length - 1); });
    express(rules.max_length < max_label_length, concat("rules.max_length ", rules.max_length),
            [&] { forbid_lengths("too-long", rules.max_length + 1, Node::unbounded); });
    for (const std::size_t length :
         std::set(rules.forbidden_lengths.begin(), rules.forbidden_lengths.end())) {
      express(length > 0, concat("rules.forbidden_lengths ", length),
              [&] { forbid_lengths(concat("length-", length), length, length); });
    }
    express(rules.rejects_digit_edges, "rules.digit_edges reject", [&] { forbid_digit_edges(); });
  }

  /// Whether a key adds a rule to those of an LGR alone. Most do unless they have their usual value.
  bool adds_a_rule(const std::string& path, const zone_keys::Key& key, const JsonValue* value) const {
    if (path == "ascii") return policy_.ascii != AsciiRule::allow;
    const bool is_about_allocation = path == "variants.holder" || path == "variants.max_activated";
    return !zone_keys::is_usual(key, value) ||
           (is_about_allocation && has_variants_ && variants_.mode != VariantMode::block);
  }

  void note_setting(const std::string& path, const zone_keys::Key& key, const JsonValue* value) {
    if ((key.use != zone_keys::Use::setting && key.use != zone_keys::Use::files) ||
        !adds_a_rule(path, key, value))
      return;
    if (key.use == zone_keys::Use::files || key.type.kind == zone_keys::Kind::boolean)
      return notes_.push_back(path);
    for (const JsonValue& item :
         key.type.count == zone_keys::Count::array ? value->items : std::vector{*value})
      notes_.push_back(concat(path, ' ', zone_keys::text_of_scalar(item)));
  }

  /// Notes what the zone enforces and RFC 7940 cannot express.
  void note_the_rest() {
    notes_.push_back(concat("the protocol rules of IDNA", word_for(policy_.idna(), idna_words)));
    const auto note = std::bind_front(&Exporter::note_setting, this);
    zone_keys::each_setting(zone_keys::rules_of(*policy_.document, source_.tag), zone_keys::of_rules(),
                            "rules.", note);
    zone_keys::each_setting(*policy_.document, zone_keys::all(), "",
                            [&](const std::string& path, const auto&... rest) {
                              if (!path.starts_with("rules.")) note(path, rest...);
                            });
    for (const Moment time : {period_.effective, period_.until}) {
      if (time != Moment::latest && time != start_of(day_of(time)))
        notes_.push_back(concat("the time of day in ", to_string(time)));
    }
    for (const lists::List& list : policy_.lists) {
      const std::string name = list.is_reserved() ? "reserved labels" : concat("the list ", list.name);
      if (list.content->size() != 0 && !contains(notes_, name)) notes_.push_back(name);
    }
    if (std::ranges::any_of(lgr_.entries,
                            [this](const Entry& entry) { return entry.effective > lgr_.first_day; })) {
      notes_.emplace_back("later effective dates for some code points");
    }
  }

  const Zone& zone_;
  const Policy& policy_;
  const ZoneTable& source_;
  const VariantSettings& variants_ = policy_.variants_of(source_);
  const LabelRules& rules_ = policy_.rules_of(&source_);
  const Period period_{std::max(policy_.period.effective, source_.period.effective),
                       std::min(policy_.period.until, source_.period.until)};
  Definition lgr_;
  bool has_variants_ = false;
  std::vector<std::string> notes_;
};

}  // namespace

ExportedTable export_table(const Zone& zone, const ZoneTable& table) { return Exporter(zone, table).run(); }

}  // namespace idngate::review
