#include "core/review/starter.hpp"

#include <nlohmann/json.hpp>

#include "core/base/unicode.hpp"
#include "core/check/check.hpp"
#include "core/check/load.hpp"

namespace idngate::review {
namespace {

std::string quoted(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string as_list(const std::vector<std::string>& items) {
  return items.empty() ? "[]" : concat("[\n    ", join(items, ",\n    "), "\n  ]");
}

/// Three letters that follow each other in the table. A date keeps it true when the table's time is up.
std::optional<Example> allowed_example(const PolicySet& policies, const ZoneTable& table, Moment now) {
  const std::vector<table::Entry>& entries = table.table->definition().entries;
  Example example{.tag = table.tag};
  if (table.period.effective > now || table.last_day != Day::latest)
    example.at = start_of(std::min(day_of(std::max(now, table.period.effective)), table.last_day));
  constexpr std::size_t most_tries = 500;
  for (std::size_t i = 0; i < std::min(entries.size(), most_tries); ++i) {
    if (is_ascii(entries[i].text)) continue;
    for (const std::size_t step : {1U, 0U}) {
      std::u32string label;
      for (std::size_t k = 0; k < 3; ++k) label += entries[std::min(i + k * step, entries.size() - 1)].text;
      example.name = to_utf8(label);
      if (verdict_on(policies, policies.zones().at(0), example, now).allowed()) return example;
    }
  }
  return std::nullopt;
}

}  // namespace

bool is_common_lgr(const table::Definition& table, std::string_view file_name, std::string_view bytes) {
  if (table.format != table::Format::lgr) return false;
  const auto is_of_no_script = [](const std::string& language) {
    return contains(std::array{"und", "und-zyyy", "mul"}, lower_case(language));
  };
  const std::string head = lower_case(bytes.substr(0, bytes.find("<data")));
  const bool calls_itself_common = head.find("common") != std::string::npos;
  return lower_case(file_name).find("common") != std::string::npos ||
         (calls_itself_common && std::ranges::all_of(table.languages, is_of_no_script)) ||
         (table.languages.size() == 1 && equal_ignoring_case(table.languages[0], "und-Zyyy"));
}

std::vector<Example> find_examples(const PolicySet& policies, Moment now) {
  const std::vector<ZoneTable>& tables = policies.zones().at(0).policy->tables->all();
  std::vector<Example> examples;
  for (const ZoneTable& table : tables) {
    if (std::optional<Example> example = allowed_example(policies, table, now))
      examples.push_back(std::move(*example));
  }
  examples.push_back({.name = "example"});
  // Few tables have the letter ezh with a curl.
  Example refused{
      .name = "a\u01BAa", .tag = tables.at(0).tag, .allowed = false, .reason = ReasonCode::not_in_table};
  if (verdict_on(policies, policies.zones().at(0), refused, now).has(ReasonCode::not_in_table))
    examples.push_back(refused);
  return examples;
}

std::string write_zone_file(const StarterZone& zone) {
  std::vector<std::string> tables;
  for (const auto& [tag, file] : zone.tables)
    tables.push_back(concat("{\"tag\": ", quoted(tag), ", \"file\": ", quoted(file), '}'));
  std::vector<std::string> lenders;
  std::ranges::transform(zone.collide, std::back_inserter(lenders), quoted);
  std::vector<std::string> examples;
  for (const Example& example : zone.examples) {
    std::string& line = examples.emplace_back(concat("{\"name\": ", quoted(example.name)));
    if (!example.tag.empty()) append(line, ", \"tag\": ", quoted(example.tag));
    if (example.at) append(line, R"(, "at": ")", to_string(*example.at), '"');
    if (example.reason) append(line, R"(, "reason": ")", kind_of(*example.reason).name, '"');
    line += '}';
  }
  return concat("{\n  \"$schema\": ", quoted(zone.schema), ",\n  \"zones\": [", quoted(zone.zone),
                "],\n  // Later characters stay out, also on a system whose ICU knows them.\n  \"unicode\": ",
                quoted(unicode_version()), ",\n  \"tables\": ", as_list(tables),
                ",\n  \"variants\": {\"mode\": \"table\"",
                lenders.empty() ? "" : concat(", \"collide\": [", join(lenders, ", "), ']'),
                "},\n  // Every load checks these. Add the names that matter to you.\n  \"examples\": ",
                as_list(examples), "\n}\n");
}

}  // namespace idngate::review
