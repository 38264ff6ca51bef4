#include "core/base/unicode.hpp"
#include "core/review/search.hpp"
#include "service/api/call.hpp"
#include "service/api/routes.hpp"
#include "service/render/policy.hpp"

namespace idngate::api {
namespace {

void write_changes(json::Writer& out, const ops::PolicyChanges& found) {
  out.field("previous_revision", found.previous_revision);
  render::policy_changes(out, found.changes);
  out.field("truncated", found.is_truncated);
}

[[noreturn]] void refuse_revision(std::string_view wanted, std::string_view found) {
  throw http::Problem(412, concat("The files have the revision ", found, ", and not ", quote(wanted),
                                  ", so nothing is loaded"));
}

Task try_reload(Call& call, const std::string& revision) {
  ops::Trial trial;
  co_await call.run_on(call.services.reload_queue, [&] { trial = call.services.policies.try_reload(); });
  if (trial.errors.empty() && !revision.empty() && trial.revision != revision)
    refuse_revision(revision, trial.revision);
  const auto outcome = [&](json::Writer& out) {
    out.field("dry_run", true);
    out.field("revision", trial.errors.empty() ? trial.revision : call.policies().revision());
    out.key("warnings").array(trial.warnings);
    trial.errors.empty() ? write_changes(out, trial.changes) : out.key("errors").array(trial.errors);
  };
  if (trial.errors.empty()) co_return call.reply(outcome);
  call.response.fail(422, concat("The policies would not load: ", trial.errors[0]), outcome);
}

struct ReloadCall {
  bool is_dry_run = false;
  std::string revision;
};

/// The route has always ignored its body, which may be a webhook's. So only one that speaks of these fields
/// is read, and then strictly, because a misspelled dry run must not go live.
ReloadCall read_reload(const http::Request& request) {
  constexpr FieldSet known = {Field::dry_run, Field::revision};
  ReloadCall call;
  const auto take = [&call](const Arguments& arguments) {
    const Fields& fields = arguments.items[0];
    call.is_dry_run |= fields.is_true(Field::dry_run);
    if (!fields.given.has(Field::revision)) return;
    if (fields[Field::revision].empty() ||
        (!call.revision.empty() && call.revision != fields[Field::revision]))
      throw http::Problem(400, "The field \"revision\" must be one revision, as lint prints it");
    call.revision = fields[Field::revision];
  };
  take(read_query(request.query(), known));
  const std::string body = lower_case(trim(request.body));
  const auto mentions = [&](std::string_view word) { return body.find(word) != std::string::npos; };
  if (std::ranges::any_of(std::array{"dry_run", "dry-run", "dryrun", "\"revision\"", "revision="}, mentions))
    take(contains(body, '{') ? read_json(request.body, BodyShape::object, known)
                             : read_query(trim(request.body), known));
  return call;
}

}  // namespace

Task show_policies(Call& call) {
  const ops::PolicyState& state = *call.policy_state;
  co_await call.compute([&] {
    call.reply([&](json::Writer& out) {
      out.field("revision", call.policies().revision());
      out.field("unicode", unicode_version());
      out.key("zones").objects(call.policies().zones(), [&out](const Zone& zone) {
        render::zone(out, zone, render::Detail::bounded);
      });
      out.key("warnings").array(state.warnings);
      out.nullable("last_error", join(state.errors, "\n"));
      out.field("has_store", call.services.ledger != nullptr);
      out.field("live_since", state.live_since);
      if (state.last_change) {
        out.key("last_change").object([&] { write_changes(out, *state.last_change); });
      } else {
        out.field("last_change", nullptr);
      }
    });
  });
}

Task reload_policies(Call& call) {
  const ReloadCall asked = read_reload(call.request);
  if (asked.is_dry_run) co_return co_await try_reload(call, asked.revision);
  ops::Reload reload;
  co_await call.run_on(call.services.reload_queue,
                       [&] { reload = call.services.policies.reload(asked.revision); });
  if (!reload.state) refuse_revision(asked.revision, reload.revision_of_files);
  const std::shared_ptr<const ops::PolicyState> state = reload.state;
  const auto outcome = [&](json::Writer& out) {
    out.field("revision", state->rules.policies->revision());
    if (!state->errors.empty()) out.key("errors").array(state->errors);
  };
  if (state->errors.empty()) co_return call.reply(outcome);
  call.response.fail(422, concat("The policies do not load, and the last good ones stay: ", state->errors[0]),
                     outcome);
}

Task show_table(Call& call) {
  const Arguments arguments =
      call.arguments({Field::zone, Field::tag, Field::offset, Field::limit, Field::search});
  const Fields& fields = arguments.items[0];
  const Zone* zone = call.policies().find_typed(from_utf8(required(fields, Field::zone)));
  if (zone == nullptr)
    throw http::Problem(404, concat("There is no policy for the zone ", quote(fields[Field::zone])));
  const ZoneTable* table = zone->policy->tables->find(required(fields, Field::tag));
  if (table == nullptr)
    throw http::Problem(404,
                        concat("Zone ", zone->name, " has no table for the tag ", quote(fields[Field::tag])));

  const table::Definition& definition = table->table->definition();
  const std::size_t offset = number_in(fields, Field::offset, 0, table::max_entries);
  const std::size_t limit = number_in(fields, Field::limit, 500, 10'000);
  co_await call.compute([&] {
    const std::vector<const table::Entry*> found =
        review::search_entries(definition, fields[Field::search].substr(0, 200));
    const auto rest = std::span(found).subspan(std::min(found.size(), offset));
    call.reply([&](json::Writer& out) {
      out.field("total", found.size());
      out.key("entries").objects(rest.first(std::min(rest.size(), limit)), [&](const table::Entry* entry) {
        render::table_entry(out, *zone->policy, *table, *entry);
      });
      render::table_rules(out, definition);
    });
  });
}

}  // namespace idngate::api
