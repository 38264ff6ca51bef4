#include "core/policy/zone_file.hpp"

#include <set>

#include "core/idna/mapping.hpp"
#include "core/policy/list_keys.hpp"
#include "core/policy/strict_json.hpp"

namespace idngate {
namespace {

using namespace strict_json;

// An activated variant is a row in the store and a name in the DNS.
constexpr std::size_t most_activated = 10'000;

class ZoneFileReader : Reader {
 public:
  explicit ZoneFileReader(FileReport& report) : Reader(report), report_(report) {}

  ZoneFile read(std::string_view bytes, const ReadBase& read_base) {
    read_file(bytes, [&](Value root) { read_root(with_bases(root, read_base, report_)); });
    return std::move(file_);
  }

 private:
  void read_root(Value root) {
    each_key(
        root,
        {
            {"idna", [this](Value v) { settings_.variants.idna = choice_of<IdnaVersion>(v, idna_words); }},
            {"zones", [this](Value v) { read_zones(v); }, true},
            {"unicode", [this](Value v) { read_unicode(v); }},
            {"source", [this](Value v) { settings_.source = text_of(v); }},
            {"contact", [this](Value v) { settings_.contact = text_of(v); }},
            {"effective", [this](Value v) { settings_.period.effective = moment_of(v); }},
            {"until", [this](Value v) { settings_.period.until = until_of(v, settings_.period.effective); }},
            {"rules", [this](Value v) { read_rules(v, settings_.rules); }},
            {"tag", [this](Value v) { settings_.tag = choice_of<TagRule>(v, tag_words); }},
            {"ascii", [this](Value v) { settings_.ascii = choice_of<AsciiRule>(v, ascii_words); }},
            {"tables", [this](Value v) { each_item(v, [this](Value item) { read_table(item); }); }},
            {"include", [this](Value v) { read_common_includes(v); }},
            {"default_tag", [this](Value v) { settings_.default_tag = known_tag(v); }},
            {"ascii_tag", [this](Value v) { read_ascii_tag(v); }},
            {"reserved",
             [this](Value v) {
               each_item(v, [this](Value item) {
                 file_.lists.push_back({{std::string(lists::reserved_name)}, {text_of(item), item.line}});
               });
             }},
            {"lists", [this](Value v) { read_list_keys(v, *this, file_.lists); }},
            {"variants", [this](Value v) { read_variants(v); }},
            {"extends", [](Value) {}},
            {"examples", [this](Value v) { each_item(v, [this](Value item) { read_example(item); }); }},
        });
  }

  void read_files(Value list, std::vector<FileReference>& files) {
    each_item(list, [&](Value item) { files.push_back({text_of(item), item.line}); });
  }

  void read_unicode(Value value) {
    settings_.variants.unicode = parse_unicode_version(value.text);
    if (!settings_.variants.unicode) fail(value, R"(must be a version in quotes, like "12.0")");
    if (is_newer_than_our_unicode(to_string(*settings_.variants.unicode)))
      fail(value,
           concat("is ", value.text, ", and the ICU of this system has only Unicode ", unicode_version()));
  }

  const std::string& known_tag(Value value) const {
    if (!tags_.contains(lower_case(text_of(value))))
      fail(value, concat("names ", quote(value.text), ", which is the tag of no table"));
    return value.text;
  }

  void read_ascii_tag(Value value) {
    settings_.ascii_tag = known_tag(value);
    if (settings_.ascii == AsciiRule::reject) fail(value, R"(has no use, because "ascii" is "reject")");
  }

  void read_common_includes(Value list) {
    read_includes(list, file_.includes);
    if (tags_.empty() && !file_.includes.empty())
      report_.warning(
          list.line,
          R"("include" adds to each table, and the zone has none, so it takes every valid label; name the file under "tables")");
  }

  static table::VariantMode table_mode_of(Value value) {
    const auto mode = parse_word<table::VariantMode>(lower_case(value.text), mode_words);
    if (!mode || mode == table::VariantMode::off)
      fail(value, R"(must be one of "block", "allocate", "table", "allocatable")");
    return *mode;
  }

  void read_zones(Value zones) {
    file_.zones_line = zones.line;
    each_item(zones, [this](Value zone) {
      const auto name = idna::to_valid_ace_name(settings_.idna(), idna::tidy_typed_name(text_of(zone)));
      if (!name) fail(zone, concat("holds ", quote(zone.text), ", which is not a valid zone name"));
      settings_.zones.push_back(*name);
    });
    if (zones.items.empty()) fail(zones, "must name at least one zone");
  }

  const std::string& new_tag(Value value) {
    const std::string& tag = text_of(value);
    if (tag.size() > 64 || trim(tag) != tag ||
        !std::ranges::all_of(tag, [](char c) { return c >= ' ' && c <= '~'; })) {
      fail(value, "must be at most 64 printable ASCII characters, with no space around them");
    }
    if (!tags_.insert(lower_case(tag)).second) fail(value, concat("names ", quote(tag), " a second time"));
    return tag;
  }

  void read_table(Value object) {
    TableReference table;
    bool takes_any_label = false;
    const auto read_table_file = [&](Value v) {
      takes_any_label = v.kind == JsonValue::Kind::null;
      if (!takes_any_label) table.file = {text_of(v), v.line};
    };
    each_key(
        object,
        {
            {"tag", [&](Value v) { table.tag = new_tag(v); }, true},
            {"file", read_table_file, true},
            {"aliases",
             [&](Value v) { each_item(v, [&](Value alias) { table.aliases.push_back(new_tag(alias)); }); }},
            {"effective", [&](Value v) { table.period.effective = moment_of(v); }},
            {"until", [&](Value v) { table.period.until = until_of(v, table.period.effective); }},
            {"version", [&](Value v) { table.version = text_of(v); }},
            {"rules", [&](Value v) { read_rules(v, settings_.rules_by_tag[table.tag] = settings_.rules); }},
            {"include", [&](Value v) { read_includes(v, table.includes); }},
            {"variants", [&](Value v) { table.mode = table_mode_of(v); }},
        });
    if (takes_any_label && (!table.includes.empty() || table.mode))
      fail(object,
           R"(has a table whose "file" is null, and which so can have no "include" and no "variants")");
    if (takes_any_label || !table.file.path.empty()) file_.tables.push_back(std::move(table));
  }

  void read_includes(Value list, std::vector<FileReference>& includes) {
    each_item(list, [&](Value item) {
      FileReference part{.line = item.line};
      if (item.kind == JsonValue::Kind::object) {
        each_key(item, {{"file", [&](Value v) { part.path = text_of(v); }, true},
                        {"effective", [&](Value v) { part.effective = date_of(v); }}});
      } else {
        part.path = text_of(item);
      }
      if (!part.path.empty()) includes.push_back(part);
    });
  }

  Patterns patterns_of(Value list) {
    Patterns::Builder patterns;
    each_item(list, [&](Value item) {
      if (const std::string fault = patterns.add(text_of(item)); !fault.empty())
        fail(item, concat("holds ", quote(item.text), ", which is no RE2 pattern: ", fault));
    });
    return std::move(patterns).finish();
  }

  /// A key replaces what `rules` has.
  void read_rules(Value object, LabelRules& rules) {
    constexpr std::array<std::string_view, 2> digit_edge_words = {"allow", "reject"};
    const auto length_of = [](Value v) { return number_of(v, 0, max_label_length); };
    each_key(object, {
                         {"min_length", [&](Value v) { rules.min_length = length_of(v); }},
                         {"max_length", [&](Value v) { rules.max_length = length_of(v); }},
                         {"forbidden_lengths",
                          [&](Value v) {
                            rules.forbidden_lengths.clear();
                            each_item(
                                v, [&](Value item) { rules.forbidden_lengths.push_back(length_of(item)); });
                          }},
                         {"digit_edges",
                          [&](Value v) { rules.rejects_digit_edges = choice_of<bool>(v, digit_edge_words); }},
                         {"single_script", [&](Value v) { rules.single_script = boolean_of(v); }},
                         {"bidi_name", [&](Value v) { rules.bidi_name = boolean_of(v); }},
                         {"must_match", [&](Value v) { rules.must_match = patterns_of(v); }},
                         {"must_not_match", [&](Value v) { rules.must_not_match = patterns_of(v); }},
                     });
    if (rules.min_length > rules.max_length) fail(object, "has a min_length above its max_length");
  }

  void read_variants(Value object) {
    table::VariantSettings& variants = settings_.variants;
    each_key(
        object,
        {
            {"mode", [&](Value v) { variants.mode = choice_of<table::VariantMode>(v, mode_words); }},
            {"holder", [&](Value v) { settings_.holder = choice_of<HolderRule>(v, holder_words); }},
            {"scope", [&](Value v) { settings_.scope = choice_of<collision::Scope>(v, scope_words); }},
            {"collide", [&](Value v) { read_files(v, file_.collide); }},
            {"canonical", [&](Value v) { read_files(v, file_.canonical); }},
            {"confusables", [&](Value v) { settings_.confusables = boolean_of(v); }},
            {"fingerprint", [&](Value v) { settings_.pinned_fingerprint = lower_case(word_of(v)); }},
            {"set", [&](Value v) { settings_.set = lower_case(word_of(v)); }},
            {"skip_types",
             [&](Value v) {
               each_item(v, [&](Value type) { variants.skip_types.push_back(word_of(type)); });
             }},
            {"max_activated", [&](Value v) { settings_.max_activated = number_of(v, 0, most_activated); }},
            {"from",
             [&](Value v) {
               file_.variants_from = {text_of(v), v.line};
             }},
        });
  }

  void read_example(Value object) {
    Example example{.line = object.line};
    std::optional<bool> allowed;
    const auto read_reason = [&](Value v) {
      example.reason = parse_reason_code(text_of(v));
      if (!example.reason) fail(v, concat("holds ", quote(v.text), ", which is not a reason code"));
    };
    each_key(object, {
                         {"name", [&](Value v) { example.name = text_of(v); }, true},
                         {"tag", [&](Value v) { example.tag = text_of(v); }},
                         {"at", [&](Value v) { example.at = moment_of(v); }},
                         {"allowed", [&](Value v) { allowed = boolean_of(v); }},
                         {"reason", read_reason},
                     });
    example.allowed = allowed.value_or(!example.reason);
    if (example.allowed && example.reason) fail(object, "has a name that is both allowed and refused");
    settings_.examples.push_back(std::move(example));
  }

  FileReport& report_;
  ZoneFile file_;
  Settings& settings_ = file_.settings;
  std::set<std::string> tags_;
};

}  // namespace

ZoneFile read_zone_file(std::string_view bytes, FileReport& report, const ReadBase& read_base) {
  return ZoneFileReader(report).read(bytes, read_base);
}

}  // namespace idngate
