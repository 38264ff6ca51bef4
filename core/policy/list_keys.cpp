// The part of the table of keys that is for a named list.
#include "core/base/unicode.hpp"
#include "core/policy/key_types.hpp"

namespace idngate::zone_keys {
namespace {

// As <domain:reason> demands (RFC 5730 section 4.2).
void read_epp_reason(Value value, Reading& r) {
  const std::string& reason = r.list.settings.epp_reason = value.text;
  if (from_utf8(reason).size() > 32 || printable(reason) != reason ||
      join(split_words(reason), " ") != reason)
    fail(value, "must be at most 32 characters, with single spaces between its words");
}

// clang-format off
const Keys& of_where() {
  static const Keys keys = {
    {"column", column, required, Use::loaded, "A header, or a number from 1.",
     [](Value v, Reading& r) { r.list.columns.where->column = v.text; }},
    {"is", array_of({Kind::cell}), required, Use::loaded, "The values, in any letter case.",
     [](Value v, Reading& r) {
       r.list.columns.where->values = texts_in(v);
       if (v.items.empty()) fail(v, "must have at least one value");
     }},
  };
  return keys;
}

const Keys& of_row_times() {
  static const Keys keys = {
    {"column", column, required, Use::loaded, "The column with a time for each row. An empty cell sets no limit.",
     [](Value v, Reading& r) { *r.column = v.text; }},
  };
  return keys;
}
// clang-format on

/// Returns whether the value names a column, and is no time.
bool read_row_times(Value value, std::string& own_column, Reading& r) {
  if (value.kind != JsonValue::Kind::object) return false;
  r.column = &own_column;
  r.read_keys(value, of_row_times());
  return true;
}

void require_keys_to_fit(Value value, const ListReference& list) {
  const lists::Columns& columns = list.columns;
  const bool is_dnl = list.settings.effect == lists::Effect::claims;
  const bool has_patterns = list.settings.match == lists::Match::pattern;
  if (is_dnl && (has_patterns || list.settings.match == lists::Match::contains))
    fail(value, concat("has the effect claims, so its file is a DNL and has no ",
                       has_patterns ? "patterns" : "words"));
  for (const auto& [key, is_given] :
       {std::pair("where", columns.where.has_value()),
        {"column", !columns.labels.empty() || !columns.effective.empty() || !columns.until.empty()},
        {"value", !columns.value.empty()}}) {
    if (is_given && (is_dnl || has_patterns))
      fail(value, concat("has ", quote(key), ", which is not for patterns or a DNL"));
  }
  if (columns.has_header && columns.labels.empty()) fail(value, R"(has "header", which needs "column")");
  if (!is_dnl && list.settings.validator != lists::tmch)
    fail(value, R"(has "validator", which is only for the effect claims)");
}

}  // namespace

// clang-format off
const Keys& of_a_list() {
  using enum Use;
  static const Keys keys = {
    {"file", file, required, loaded, "The labels, words, patterns or DNL.",
     [](Value v, Reading& r) { r.list.file = file_in(v); }},
    {"effect", choice(lists::effect_words), R"("refuse")", setting, "What a match does.",
     [](Value v, Reading& r) { r.list.settings.effect = static_cast<lists::Effect>(v.number); }},
    {"match", choice(lists::match_words), R"("colliding")", setting, "Which names an entry matches.",
     [](Value v, Reading& r) { r.list.settings.match = static_cast<lists::Match>(v.number); }},
    {"except", file, "", loaded, "A file of labels that this list passes over.",
     [](Value v, Reading& r) { r.list.except = file_in(v); }},
    {"column", column, "", loaded, "The column of the labels. Nothing is then guessed.",
     [](Value v, Reading& r) { r.list.columns.labels = v.text; }},
    {"header", boolean, "false", loaded, "With a number in column: whether the first row is a header.",
     [](Value v, Reading& r) { r.list.columns.has_header = v.number != 0; }},
    {"value", column, "", loaded, "A column whose cell comes back in the flag or the reason.",
     [](Value v, Reading& r) { r.list.columns.value = v.text; }},
    {"where", object(of_where()), "", loaded, "Takes only the rows with one of some values in a column.",
     [](Value v, Reading& r) { r.list.columns.where = lists::RowFilter(); r.read_keys(v, of_where()); }},
    {"effective", or_object(moment, of_row_times()), "", setting, "When the list, or each row, begins to count.",
     [](Value v, Reading& r) {
       if (!read_row_times(v, r.list.columns.effective, r)) r.list.settings.period.effective = moment_in(v);
     }},
    {"until", or_object(moment, of_row_times()), "", setting, "When the list, or each row, stops counting.",
     [](Value v, Reading& r) {
       Period& period = r.list.settings.period;
       if (!read_row_times(v, r.list.columns.until, r)) period.until = strict_json::until_of(v, period.effective);
     }},
    {"epp_reason", text, "", setting, "The reason for the registrar, of at most 32 characters.",
     read_epp_reason},
    {"min_labels", number(0, 100'000'000), "1", setting, "With fewer, the policy does not load.",
     [](Value v, Reading& r) { r.list.min_labels = v.number; }},
    {"notice_days", number(1, 36'500), "365", setting, "For claims: how old an acceptance may be.",
     [](Value v, Reading& r) { r.list.settings.notice_days = v.number; }},
    {"validator", word, R"("tmch")", setting, "For claims: the validatorID of RFC 8334.",
     [](Value v, Reading& r) { r.list.settings.validator = equal_ignoring_case(v.text, lists::tmch) ? lists::tmch : v.text; }},
  };
  return keys;
}
// clang-format on

void read_named_list(Value value, Reading& reading) {
  // A query separates the names in `allow` by commas.
  if (value.key.empty() || value.key.size() > 64 || printable(value.key) != value.key ||
      contains(value.key, ',') || trim(value.key) != value.key)
    fail(value, "is no name for a list, which has 1 to 64 bytes, no comma, and no space around them");
  reading.list = {{value.key}};
  reading.read_keys(value, of_a_list());
  require_keys_to_fit(value, reading.list);
  if (!reading.list.file.path.empty()) reading.file.lists.push_back(std::move(reading.list));
}

}  // namespace idngate::zone_keys
