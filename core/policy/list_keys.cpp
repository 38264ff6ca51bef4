#include "core/policy/list_keys.hpp"

#include "core/base/unicode.hpp"

namespace idngate {
namespace {

using namespace strict_json;

// As <domain:reason> demands (RFC 5730 section 4.2).
const std::string& epp_reason_of(Value value) {
  const std::string& text = text_of(value);
  if (from_utf8(text).size() > 32 || printable(text) != text || join(split_words(text), " ") != text)
    fail(value, "must be at most 32 characters, with single spaces between its words");
  return text;
}

lists::RowFilter row_filter_of(Value object, Reader& reader) {
  lists::RowFilter filter;
  const auto read_column = [&](Value v) {
    filter.column = v.kind == JsonValue::Kind::whole_number ? concat(number_of(v, 1, 1000)) : text_of(v);
  };
  const auto read_values = [&](Value v) {
    reader.each_item(v, [&](Value item) {
      filter.values.push_back(item.kind == JsonValue::Kind::string ? item.text : text_of(item));
    });
    if (v.items.empty()) fail(v, "must have at least one value");
  };
  reader.each_key(object, {{"column", read_column, true}, {"is", read_values, true}});
  return filter;
}

ListReference list_of(Value object, Reader& reader) {
  // A query separates the names in `allow` by commas.
  if (object.key.empty() || object.key.size() > 64 || printable(object.key) != object.key ||
      contains(object.key, ',') || trim(object.key) != object.key)
    fail(object, "is no name for a list, which has 1 to 64 bytes, no comma, and no space around them");
  ListReference list{.settings = {.name = object.key}, .min_labels = 1};
  lists::ListSettings& settings = list.settings;
  const auto read_file = [&](Value v) { list.file = {text_of(v), v.line}; };
  reader.each_key(
      object,
      {
          {"file", read_file, true},
          {"effect", [&](Value v) { settings.effect = choice_of<lists::Effect>(v, lists::effect_words); }},
          {"match", [&](Value v) { settings.match = choice_of<lists::Match>(v, lists::match_words); }},
          {"where", [&](Value v) { list.columns.where = row_filter_of(v, reader); }},
          {"effective", [&](Value v) { settings.period.effective = moment_of(v); }},
          {"until", [&](Value v) { settings.period.until = until_of(v, settings.period.effective); }},
          {"epp_reason", [&](Value v) { settings.epp_reason = epp_reason_of(v); }},
          {"min_labels", [&](Value v) { list.min_labels = number_of(v, 0, 100'000'000); }},
          {"notice_days", [&](Value v) { settings.notice_days = number_of(v, 1, 36'500); }},
      });
  const bool is_dnl = settings.effect == lists::Effect::claims;
  if (is_dnl && settings.match == lists::Match::pattern)
    fail(object, "has the effect claims, so its file is a DNL and has no patterns");
  if (list.columns.where && (is_dnl || settings.match == lists::Match::pattern))
    fail(object, "has \"where\", which is not for patterns or a DNL");
  return list;
}

}  // namespace

void read_list_keys(Value object, Reader& reader, std::vector<ListReference>& lists) {
  reader.each_member(object, [&](Value member) {
    if (std::ranges::count(object.items, member.key, &JsonValue::key) > 1) fail(member, "is given twice");
    if (ListReference list = list_of(member, reader); !list.file.path.empty())
      lists.push_back(std::move(list));
  });
}

}  // namespace idngate
