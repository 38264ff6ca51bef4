#include "core/policy/zone_keys.hpp"

#include "core/idna/mapping.hpp"
#include "core/lists/pattern_faults.hpp"
#include "core/policy/key_types.hpp"

namespace idngate::zone_keys {
namespace {

using enum Use;
using strict_json::until_of;

// An activated variant is a row in a database and a name in the DNS.
constexpr std::size_t most_activated = 10'000;
constexpr std::array<std::string_view, 2> digit_edge_words = {"allow", "reject"};

std::vector<FileReference> files_in(Value array) {
  std::vector<FileReference> references;
  std::ranges::transform(array.items, std::back_inserter(references), file_in);
  return references;
}

Patterns patterns_in(Value array, Reading& r) {
  Patterns::Builder patterns;
  r.each_item(array, [&](Value item) {
    if (const std::string fault = patterns.add(item.text); !fault.empty())
      fail(item, concat("holds ", quote(item.text), ", which is no RE2 pattern: ", fault));
    std::optional<std::string> warning = lists::warning_of_whole_name(item.text, r.zone.zones);
    if (!warning) warning = lists::warning_of_impossible_text(item.text, r.zone.idna());
    if (warning) r.report.warning(item.line, *warning);
  });
  return std::move(patterns).finish();
}

void read_rules(Value value, LabelRules& rules, Reading& r, Reading::Absent absent) {
  r.rules = &rules;
  r.read_keys(value, of_rules(), absent);
  if (rules.min_length > rules.max_length) fail(value, "has a min_length above its max_length");
}

void read_zones(Value zones, Reading& r) {
  r.file.zones_line = zones.line;
  r.each_item(zones, [&r](Value zone) {
    const auto name = idna::to_valid_ace_name(r.zone.idna(), idna::tidy_typed_name(zone.text));
    if (!name) fail(zone, concat("holds ", quote(zone.text), ", which is not a valid zone name"));
    r.zone.zones.push_back(*name);
  });
  if (zones.items.empty()) fail(zones, "must name at least one zone");
}

void read_unicode(Value value, Reading& r) {
  r.zone.variants.unicode = parse_unicode_version(value.text);
  if (!r.zone.variants.unicode) fail(value, R"(must be a version in quotes, like "12.0")");
  if (is_newer_than_our_unicode(to_string(*r.zone.variants.unicode)))
    fail(value,
         concat("is ", value.text, ", and the ICU of this system has only Unicode ", unicode_version()));
}

const std::string& new_tag(Value value, Reading& r) {
  const std::string& tag = value.text;
  if (tag.size() > 64 || trim(tag) != tag ||
      !std::ranges::all_of(tag, [](char c) { return c >= ' ' && c <= '~'; }))
    fail(value, "must be at most 64 printable ASCII characters, with no space around them");
  if (!r.tags.insert(lower_case(tag)).second) fail(value, concat("names ", quote(tag), " a second time"));
  return tag;
}

const std::string& known_tag(Value value, const Reading& r) {
  if (!r.tags.contains(lower_case(value.text)))
    fail(value, concat("names ", quote(value.text), ", which is the tag of no table"));
  return value.text;
}

void read_ascii_tag(Value value, Reading& r) {
  r.zone.ascii_tag = known_tag(value, r);
  if (r.zone.ascii == AsciiRule::reject) fail(value, R"(has no use, because "ascii" is "reject")");
}

// clang-format off
const Keys& of_an_include() {
  static const Keys keys = {
    {"file", file, required, loaded, "A text table without variants.",
     [](Value v, Reading& r) { r.part.path = v.text; }},
    {"effective", {Kind::date}, "", loaded, "The day from which its entries are in force.",
     [](Value v, Reading& r) { r.part.effective = day_of(moment_in(v)); }},
  };
  return keys;
}
// clang-format on

void read_include(Value value, std::vector<FileReference>& includes, Reading& r) {
  r.part = file_in(value);
  if (value.kind == JsonValue::Kind::object) r.read_keys(value, of_an_include());
  if (!r.part.path.empty()) includes.push_back(r.part);
}

void read_common_include(Value value, Reading& r) {
  read_include(value, r.file.includes, r);
  if (r.tags.empty() && r.file.includes.size() == 1)
    r.report.warning(value.line,
                     R"("include" adds to each table, and the zone has none, so it takes every valid label; )"
                     R"(name the file under "tables")");
}

// clang-format off
const Keys& of_a_table() {
  static const Keys keys = {
    {"tag", text, required, loaded, "The language tag that picks this table.",
     [](Value v, Reading& r) { r.table.tag = new_tag(v, r); }},
    {"file", {Kind::file_or_null}, required, loaded, "The table, in any format. With null, the tag takes every valid label.",
     [](Value v, Reading& r) { r.table.file = file_in(v); r.takes_any_label = v.text.empty(); }},
    {"aliases", array_of(text), "[]", loaded, "Further tags for it.",
     [](Value v, Reading& r) { r.each_item(v, [&r](Value tag) { r.table.aliases.push_back(new_tag(tag, r)); }); }},
    {"effective", moment, "", loaded, "When the table opens.",
     [](Value v, Reading& r) { r.table.period.effective = moment_in(v); }},
    {"until", moment, "", loaded, "When the table closes.",
     [](Value v, Reading& r) { r.table.period.until = until_of(v, r.table.period.effective); }},
    {"version", text, "", loaded, "For the header of an export.",
     [](Value v, Reading& r) { r.table.version = v.text; }},
    {"rules", object(of_rules()), "", setting, "Overrides the zone's rules, key by key.",
     [](Value v, Reading& r) { read_rules(v, r.zone.rules_by_tag[r.table.tag] = r.zone.rules, r, Reading::Absent::kept); }},
    {"include", array_of(or_object(file, of_an_include())), "[]", loaded, "Files whose entries are added to this table.",
     [](Value v, Reading& r) { read_include(v, r.table.includes, r); }},
    {"variants", choice(std::span(mode_words).subspan(1)), "", loaded, "The variant mode of this table alone.",
     [](Value v, Reading& r) { r.table.mode = static_cast<table::VariantMode>(v.number + 1); }},
  };
  return keys;
}

const Keys& of_variants() {
  static const Keys keys = {
    {"mode", choice(mode_words), R"("off")", expressed, "What becomes of a name's variants.",
     [](Value v, Reading& r) { r.zone.variants.mode = static_cast<table::VariantMode>(v.number); }},
    {"holder", choice(holder_words), R"("registrant")", setting, "Who must be the same for two colliding names.",
     [](Value v, Reading& r) { r.zone.holder = static_cast<HolderRule>(v.number); }},
    {"scope", choice(scope_words), R"("zone")", setting, "Whether the mappings of all tables count for each name.",
     [](Value v, Reading& r) { r.zone.scope = static_cast<collision::Scope>(v.number); }},
    {"collide", array_of(file), "[]", files, "Tables whose mappings count only for collisions.",
     [](Value v, Reading& r) { r.file.collide = files_in(v); }},
    {"canonical", array_of(file), "[]", files, "Tables in which an entry's first variant is its canonical form.",
     [](Value v, Reading& r) { r.file.canonical = files_in(v); }},
    {"confusables", boolean, "false", setting, "Whether the look-alikes of this system's ICU collide.",
     [](Value v, Reading& r) { r.zone.confusables = v.number != 0; }},
    {"fingerprint", word, "", expressed, "A policy with another fingerprint does not load.",
     [](Value v, Reading& r) { r.zone.pinned_fingerprint = lower_case(v.text); }},
    {"set", word, "", setting, "Zones with the same word are variant TLDs.",
     [](Value v, Reading& r) { r.zone.set = lower_case(v.text); }},
    {"skip_types", array_of(word), "[]", expressed, "Variant types to leave out.",
     [](Value v, Reading& r) { r.zone.variants.skip_types = texts_in(v); }},
    {"max_activated", number(0, most_activated), "1024", setting, "A name that would activate more variants is refused.",
     [](Value v, Reading& r) { r.zone.max_activated = v.number; }},
    {"from", file, "", loaded, "A table that lends its variants to all the zone's tables.",
     [](Value v, Reading& r) { r.file.variants_from = file_in(v); }},
  };
  return keys;
}

const Keys& of_an_example() {
  static const Keys keys = {
    {"name", text, required, remark, "A label or a full name, in either spelling.",
     [](Value v, Reading& r) { r.example.name = v.text; }},
    {"tag", text, "", remark, "Its language tag.",
     [](Value v, Reading& r) { r.example.tag = v.text; }},
    {"at", moment, "", remark, "When it is judged. By default at each load.",
     [](Value v, Reading& r) { r.example.at = moment_in(v); }},
    {"allow", array_of(text), "", remark, "Lists to lift.",
     [](Value v, Reading& r) { r.example.allow = texts_in(v); }},
    {"allowed", boolean, "", remark, "By default true, unless a reason or a list is given.",
     [](Value v, Reading& r) { r.allowed = v.number != 0; }},
    {"reason", text, "", remark, "A reason code that it must get.",
     [](Value v, Reading& r) {
       r.example.reason = parse_reason_code(v.text);
       if (!r.example.reason) fail(v, concat("holds ", quote(v.text), ", which is not a reason code"));
     }},
    {"list", text, "", remark, "A list that must refuse it.",
     [](Value v, Reading& r) { r.example.list = v.text; }},
    {"flags", array_of(text), "", remark, "Exactly the lists that must flag it.",
     [](Value v, Reading& r) { r.example.flags = texts_in(v); }},
    {"collides", array_of(text), "", remark, "Names that must collide with it.",
     [](Value v, Reading& r) { r.example.collides = texts_in(v); }},
    {"apart", array_of(text), "", remark, "Names that must not.",
     [](Value v, Reading& r) { r.example.apart = texts_in(v); }},
  };
  return keys;
}
// clang-format on

void read_table(Value value, Reading& r) {
  r.table = {};
  r.takes_any_label = false;
  r.read_keys(value, of_a_table());
  if (r.takes_any_label && (!r.table.includes.empty() || r.table.mode))
    fail(value, R"(has a table whose "file" is null, and which so can have no "include" and no "variants")");
  if (r.takes_any_label || !r.table.file.path.empty()) r.file.tables.push_back(std::move(r.table));
}

void read_example(Value value, Reading& r) {
  r.example = {.line = value.line};
  r.allowed.reset();
  r.read_keys(value, of_an_example());
  const bool is_refused = r.example.reason || !r.example.list.empty();
  r.example.allowed = r.allowed.value_or(!is_refused);
  if (r.example.allowed && is_refused) fail(value, "has a name that is both allowed and refused");
  r.zone.examples.push_back(std::move(r.example));
}

void read_reserved(Value value, Reading& r) {
  for (Value item : value.items) r.file.lists.push_back({{std::string(lists::reserved_name)}, file_in(item)});
}

}  // namespace

// clang-format off
const Keys& of_rules() {
  constexpr Type length = number(0, max_label_length);
  static const Keys keys = {
    {"min_length", length, "1", expressed, "The fewest code points of a decoded label.",
     [](Value v, Reading& r) { r.rules->min_length = v.number; }},
    {"max_length", length, "63", expressed, "The most code points of a decoded label.",
     [](Value v, Reading& r) { r.rules->max_length = v.number; }},
    {"forbidden_lengths", array_of(length), "[]", expressed, "Lengths that no label may have.",
     [](Value v, Reading& r) {
       r.rules->forbidden_lengths.clear();
       for (Value item : v.items) r.rules->forbidden_lengths.push_back(item.number);
     }},
    {"digit_edges", choice(digit_edge_words), R"("allow")", expressed, "Whether a digit may begin or end a label.",
     [](Value v, Reading& r) { r.rules->rejects_digit_edges = v.number != 0; }},
    {"single_script", boolean, "false", setting, "Whether a label must keep to one script.",
     [](Value v, Reading& r) { r.rules->single_script = v.number != 0; }},
    {"bidi_name", boolean, "false", setting, "Whether each label of a right-to-left zone must meet RFC 5893.",
     [](Value v, Reading& r) { r.rules->bidi_name = v.number != 0; }},
    {"must_match", array_of(text), "[]", setting, "RE2 patterns, each of which the whole decoded label must match.",
     [](Value v, Reading& r) { r.rules->must_match = patterns_in(v, r); }},
    {"must_not_match", array_of(text), "[]", setting, "RE2 patterns, none of which it may match.",
     [](Value v, Reading& r) { r.rules->must_not_match = patterns_in(v, r); }},
  };
  return keys;
}

const Keys& all() {
  static const Keys keys = {
    {"$schema", text, "", remark, "The schema, for an editor.",
     [](Value, Reading&) {}},
    {"extends", file, "", remark, "A JSON file to which this one is applied as a merge patch.",
     [](Value, Reading&) {}},
    {"idna", choice(idna_words), R"("2008")", expressed, "The version of the protocol.",
     [](Value v, Reading& r) { r.zone.variants.idna = static_cast<IdnaVersion>(v.number); }},
    {"zones", array_of(text), required, loaded, "The zones under this policy, in either spelling.",
     read_zones},
    {"unicode", text, "", expressed, "Characters that came after this version of Unicode are refused.",
     read_unicode},
    {"source", text, "", remark, "Where the rules come from.",
     [](Value v, Reading& r) { r.zone.source = v.text; }},
    {"contact", text, "", expressed, "For the header of an export.",
     [](Value v, Reading& r) { r.zone.contact = v.text; }},
    {"effective", moment, "", expressed, "When the zone opens.",
     [](Value v, Reading& r) { r.zone.period.effective = moment_in(v); }},
    {"until", moment, "", expressed, "When the zone closes.",
     [](Value v, Reading& r) { r.zone.period.until = until_of(v, r.zone.period.effective); }},
    {"rules", object(of_rules()), "{}", setting, "Rules for every label.",
     [](Value v, Reading& r) { read_rules(v, r.zone.rules, r, Reading::Absent::usual); }},
    {"tag", choice(tag_words), R"("optional")", setting, "Whether an IDN needs a language tag.",
     [](Value v, Reading& r) { r.zone.tag = static_cast<TagRule>(v.number); }},
    {"ascii", choice(ascii_words), R"("untagged")", setting, "Whether plain labels are sold, and may have a tag.",
     [](Value v, Reading& r) { r.zone.ascii = static_cast<AsciiRule>(v.number); }},
    {"tables", object(of_a_table(), Count::array), "[]", loaded, "The IDN tables. Without any, each valid label passes.",
     read_table},
    {"include", array_of(or_object(file, of_an_include())), "[]", loaded, "Files whose entries are added to every table.",
     read_common_include},
    {"default_tag", text, "", setting, "The table for IDNs that come without a tag.",
     [](Value v, Reading& r) { r.zone.default_tag = known_tag(v, r); }},
    {"ascii_tag", text, "", setting, "The table for plain labels that come without a tag.",
     read_ascii_tag},
    {"reserved", array_of(file), "[]", loaded, "Files of labels that are refused, with all that collide with them.",
     read_reserved},
    {"lists", object(of_a_list(), Count::named), "{}", loaded, "Lists by their names.",
     read_named_list},
    {"variants", object(of_variants()), "{}", setting, "Which names collide, and who may have them.",
     [](Value v, Reading& r) { r.read_keys(v, of_variants()); }},
    {"examples", object(of_an_example(), Count::array), "[]", remark, "Verdicts that every load checks.",
     read_example},
  };
  return keys;
}
// clang-format on

}  // namespace idngate::zone_keys
