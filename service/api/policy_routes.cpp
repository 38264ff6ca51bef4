#include "core/base/unicode.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/render/policy.hpp"

namespace idngate::api {

Task show_policies(Call& call) {
  const ops::PolicyState& state = *call.policy_state;
  co_await call.compute([&] {
    call.reply([&](json::Writer& out) {
      out.field("revision", call.policies().revision());
      out.field("unicode", unicode_version());
      out.key("zones").objects(call.policies().zones(),
                               [&out](const Zone& zone) { render::zone(out, zone); });
      out.key("warnings").array(state.warnings);
      out.nullable("last_error", join(state.errors, "\n"));
    });
  });
}

Task reload_policies(Call& call) {
  std::shared_ptr<const ops::PolicyState> state;
  co_await call.run_on(call.services.reload_queue, [&] { state = call.services.policies.reload(); });
  const auto outcome = [&](json::Writer& out) {
    out.field("revision", state->rules.policies->revision());
    if (!state->errors.empty()) out.key("errors").array(state->errors);
  };
  if (state->errors.empty()) co_return call.reply(outcome);
  call.response.fail(422, concat("The policies do not load, and the last good ones stay: ", state->errors[0]),
                     outcome);
}

Task show_table(Call& call) {
  const Arguments arguments = call.arguments({Field::zone, Field::tag, Field::offset, Field::limit});
  const Fields& fields = arguments.items[0];
  const Zone* zone = call.policies().find_typed(from_utf8(required(fields, Field::zone)));
  if (zone == nullptr)
    throw http::Problem(404, concat("There is no policy for the zone ", quote(fields[Field::zone])));
  const ZoneTable* table = zone->policy->tables->find(required(fields, Field::tag));
  if (table == nullptr)
    throw http::Problem(404,
                        concat("Zone ", zone->name, " has no table for the tag ", quote(fields[Field::tag])));

  const std::span<const table::Entry> all = table->table->definition().entries;
  auto page = all.subspan(std::min(all.size(), number_in(fields, Field::offset, 0, table::max_entries)));
  page = page.first(std::min(page.size(), number_in(fields, Field::limit, 500, 10'000)));
  co_await call.compute([&] {
    call.reply([&](json::Writer& out) {
      out.field("total", all.size());
      out.key("entries").objects(
          page, [&](const table::Entry& entry) { render::table_entry(out, *zone->policy, *table, entry); });
    });
  });
}

}  // namespace idngate::api
