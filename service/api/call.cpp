#include "service/api/call.hpp"

#include "service/base/log.hpp"

namespace idngate::api {

Arguments Call::arguments(FieldSet known) const {
  const std::string_view method = request.method;
  if (method == "GET" || method == "HEAD" || method == "DELETE") return read_query(request.query(), known);
  return arguments_in_body(BodyShape::object, known);
}

Arguments Call::arguments_in_body(BodyShape shape, FieldSet known) const {
  // A tag in the query would be ignored without a word.
  if (!request.query().empty())
    throw http::Problem(400, "This call takes its fields in the JSON body, not in the URL");
  return read_json(request.body, shape, known);
}

void Call::require(ops::Scope scope) {
  if (std::optional<ops::Grant> grant = services.tokens.grant_of(request.authorization)) {
    services.traffic.count_token(grant->name);
    if (!grant->allows(scope))
      throw http::Problem(
          403, concat("This call needs a token with the scope ", word_for(scope, ops::token_scope_words)));
    origin = {std::move(grant->name), request.request_id};
    return;
  }
  throw http::Problem(
      401, services.tokens.empty()
               ? "This route needs a token, and the service has none: set IDNGATE_TOKEN or --token-file"
               : "This route needs Authorization: Bearer, with a valid token");
}

void Call::submit(WorkQueue& queue, std::function<void()> work, Completion done) {
  const bool is_queued = queue.try_push([job = std::move(work), done] {
    std::exception_ptr error;
    try {
      job();
    } catch (...) {
      error = std::current_exception();
    }
    done(std::move(error));
  });
  if (!is_queued) throw http::Problem(503, "The service has as much work waiting as it takes");
}

ledger::Ledger& Call::ledger() const {
  if (services.ledger == nullptr)
    throw http::Problem(501, "This service keeps no bundles: it was started without --store");
  return *services.ledger;
}

ledger::Ledger& Call::writable_ledger() const {
  if (ledger().is_read_only())
    throw http::Problem(501, "This service changes no bundles: it was started with --read-only");
  return ledger();
}

bundle::CommitWindow Call::commit_window(const ledger::Writing& writing) const {
  return writing.draft.commit_window(services.commit_window.count(),
                                     (Clock::now() - request.arrived) / std::chrono::milliseconds(1));
}

ops::Occasion Call::occasion(std::string_view registrar, std::string_view client_transaction) const {
  return {policies().revision(), response.route, request.request_id,
          [registrar](std::size_t) { return registrar; }, client_transaction};
}

void Call::record(std::span<const Verdict> verdicts, std::span<const Fields> items) const {
  services.traffic.count_verdicts(verdicts);
  if (services.decision_log == nullptr) return;
  ops::Occasion each = occasion({});
  each.registrar_of = [items](std::size_t i) { return items[i][Field::registrar]; };
  services.decision_log->record(verdicts, each);
}

void Call::record(std::span<const Verdict> verdicts, std::string_view registrar,
                  std::string_view client_transaction) const {
  services.traffic.count_verdicts(verdicts);
  if (services.decision_log != nullptr)
    services.decision_log->record(verdicts, occasion(registrar, client_transaction));
}

void Call::report_outdated_keys(const Zone* zone) const {
  const std::string_view name = zone != nullptr ? std::string_view(zone->name) : "(none)";
  if (services.traffic.count_outdated_keys(name))
    log::error(concat("commands in zone ", name,
                      " fail, because the registry's keys are missing or were made ",
                      "under other rules; run make_keys.py"));
}

std::string_view required(const Fields& fields, Field field) {
  if (!fields.given.has(field))
    throw http::Problem(400, concat("The field ", quote(name_of(field)), " is missing"));
  return fields[field];
}

std::size_t number_in(const Fields& fields, Field field, std::size_t usual, std::size_t most) {
  const std::optional<std::size_t> number =
      fields.given.has(field) ? parse_number<std::size_t>(fields[field]) : usual;
  if (!number || *number > most)
    throw http::Problem(400, concat("The field ", quote(name_of(field)), " must be at most ", most));
  return *number;
}

namespace {

Moment moment_in(const Fields& fields, Field field) {
  const std::optional<Moment> moment = parse_moment(required(fields, field));
  if (!moment)
    throw http::Problem(
        400, concat("The field ", quote(name_of(field)),
                    " must be a date like 2004-02-26 or an RFC 3339 time, not ", quote(fields[field])));
  return *moment;
}

}  // namespace

std::vector<lists::Notice> notices_in(const Fields& fields) {
  std::vector<lists::Notice> notices;
  for (const Fields& notice : fields.objects(Field::notices))
    notices.push_back({std::string(required(notice, Field::id)), moment_in(notice, Field::not_after),
                       moment_in(notice, Field::accepted), std::string(notice[Field::validator])});
  return notices;
}

std::vector<std::string> lifted_lists_in(const Fields& fields) {
  return lists::lists_to_lift(fields.list(Field::allow), fields.is_true(Field::allow_reserved));
}

Terms terms_in(const Fields& fields, Moment now) {
  Terms terms(fields.given.has(Field::at) ? moment_in(fields, Field::at) : now);
  if (fields.lists != nullptr || fields.given.has(Field::allow_reserved))
    terms.lists = std::make_shared<ListTerms>(ListTerms{lifted_lists_in(fields), notices_in(fields)});
  return terms;
}

std::vector<bundle::RegistryRow> rows_in(const Fields& fields) {
  std::vector<bundle::RegistryRow> rows;
  for (const Fields& row : fields.objects(Field::held))
    rows.push_back({row[Field::name], row[Field::tag], holder_in(row), row[Field::of]});
  return rows;
}

CheckRequest check_request(const Fields& fields, Moment now) {
  // With an aggregate initializer GCC first zeroes the whole struct, which slows a batch measurably.
  CheckRequest request;
  request.terms = terms_in(fields, now);
  request.name = required(fields, Field::name);
  request.tag = fields[Field::tag];
  request.convert = fields.is_true(Field::convert);
  return request;
}

bundle::Holder holder_in(const Fields& fields) {
  return {std::string(fields[Field::registrar]), std::string(fields[Field::registrant])};
}

}  // namespace idngate::api
