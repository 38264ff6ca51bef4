#include "core/base/unicode.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/base/json.hpp"

namespace idngate::api {
namespace {

void append_table(std::string& out, const ZoneTable& table) {
  append(out, R"({"tag":)", json::string(table.tag), R"(,"aliases":)", json::strings(table.aliases),
         R"(,"entries":)", table.table->definition().entries.size());
  if (table.first_day != Day::earliest) append(out, R"(,"effective":")", to_string(table.first_day), '"');
  if (table.last_day != Day::latest) append(out, R"(,"until":")", to_string(table.last_day), '"');
  out += '}';
}

void append_zone(std::string& out, const Zone& zone) {
  const Policy& policy = *zone.policy;
  append(out, R"({"zone":")", zone.name, R"(","idna":")", word_for(policy.idna(), idna_words), R"(","tag":")",
         word_for(policy.tag, tag_words), R"(","ascii":")", word_for(policy.ascii, ascii_words),
         R"(","variants":")", word_for(policy.variants.mode, mode_words), '"');
  if (policy.has_variants()) append(out, R"(,"key_fingerprint":")", policy.keys->fingerprint(), '"');
  if (!policy.source.empty()) append(out, R"(,"source":)", json::string(policy.source));
  json::append_array(out += R"(,"tables":)", policy.tables->all(),
                     [&out](const ZoneTable& table) { append_table(out, table); });
  out += '}';
}

void append_entry(std::string& out, const Policy& policy, const table::Definition& table,
                  const table::Entry& entry) {
  std::vector<std::string> names;
  for (const char32_t code_point : entry.text) names.push_back(character_name(code_point));
  std::vector<std::string> variants;
  bool is_target_only = false;
  for (const table::Variant& variant : entry.variants) {
    if (variant.text == entry.text) {
      is_target_only |= table.type_name(variant.type) == table::out_of_repertoire_type;
    } else if (policy.variants.keeps(table, entry, variant)) {
      variants.push_back(to_utf8(variant.text));
    }
  }
  append(out, R"({"text":)", json::string(to_utf8(entry.text)), R"(,"code_points":")", notation(entry.text),
         R"(","name":")", join(names, " + "), R"(","in_repertoire":)", json::boolean(!is_target_only),
         R"(,"variants":)", json::strings(variants), '}');
}

}  // namespace

void show_policies(Call& call) {
  if (!call.leave_io_thread()) return;
  const ops::PolicyState& state = *call.policy_state;
  std::string& out = call.response.body;
  append(out, R"({"revision":")", call.policies.revision(), R"(","unicode":")", unicode_version(),
         R"(","zones":)");
  json::append_array(out, call.policies.zones(), [&out](const Zone& zone) { append_zone(out, zone); });
  append(out, R"(,"warnings":)", json::strings(state.warnings), R"(,"last_error":)",
         state.errors.empty() ? "null" : json::string(join(state.errors, "\n")), "}\n");
}

void reload_policies(Call& call) {
  if (!call.move_to(call.services.reload_queue)) return;
  const std::shared_ptr<const ops::PolicyState> state = call.services.policies.reload();
  const std::vector<std::string>& errors = state->errors;
  const std::string& revision = state->policies->revision();
  if (errors.empty()) return append(call.response.body, R"({"revision":")", revision, "\"}\n");
  call.response.fail(422, concat("The policies do not load, and the last good ones stay: ", errors[0]),
                     concat(R"(,"revision":")", revision, R"(","errors":)", json::strings(errors)));
}

void show_table(Call& call) {
  if (!call.leave_io_thread()) return;
  const Arguments arguments = call.arguments({Field::zone, Field::tag, Field::offset, Field::limit});
  const Fields& fields = arguments.items[0];
  const Zone* zone = call.policies.find_typed(from_utf8(required(fields, Field::zone)));
  if (zone == nullptr)
    throw http::Problem(404, concat("There is no policy for the zone ", quote(fields[Field::zone])));
  const ZoneTable* table = zone->policy->tables->find(required(fields, Field::tag));
  if (table == nullptr)
    throw http::Problem(404,
                        concat("Zone ", zone->name, " has no table for the tag ", quote(fields[Field::tag])));

  const table::Definition& definition = table->table->definition();
  std::span<const table::Entry> entries = definition.entries;
  entries =
      entries.subspan(std::min(entries.size(), number_in(fields, Field::offset, 0, table::max_entries)));
  entries = entries.first(std::min(entries.size(), number_in(fields, Field::limit, 500, 10'000)));
  std::string& out = call.response.body;
  append(out, R"({"total":)", definition.entries.size(), R"(,"entries":)");
  json::append_array(out, entries,
                     [&](const table::Entry& entry) { append_entry(out, *zone->policy, definition, entry); });
  out += "}\n";
}

}  // namespace idngate::api
