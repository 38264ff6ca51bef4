#include "service/api/call.hpp"

#include "core/check/bundle.hpp"
#include "service/bundles/operations.hpp"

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

void Call::compute_last(std::function<void(std::string& body)> work) {
  if (move_to(services.compute_queue)) return work(response.body);
  response.rest_of_work = [kept = policy_state, last = std::move(work)](http::Response& later) {
    last(later.body);
  };
}

bool Call::finish_checks(std::span<Verdict> verdicts, std::span<const bundles::Holder> holders) {
  if (std::ranges::none_of(verdicts, bundles::can_collide)) return true;
  if (services.store != nullptr) {
    if (!move_to(services.store_queue)) return false;
    use_store([&](bundles::Database& database) { bundles::check_collisions(database, verdicts, holders); });
    return true;
  }
  for (Verdict& verdict : verdicts) {
    if (!verdict.allowed() || !needs_counting(verdict)) continue;
    if (!leave_io_thread()) return false;
    check_bundle_size(verdict);
  }
  return true;
}

void Call::use_store(const std::function<void(bundles::Database&)>& work) const {
  services.store->use(request.arrived + services.store->timeout(), work);
}

void Call::record(std::span<const Verdict> verdicts) const {
  services.traffic.count_verdicts(verdicts);
  if (services.decision_log != nullptr)
    services.decision_log->record(verdicts, policies.revision(), response.route, request.request_id);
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

CheckRequest check_request(const Fields& fields, Day now) {
  const std::optional<Day> at = fields.given.has(Field::at) ? parse_date_or_time(fields[Field::at]) : now;
  if (!at)
    throw http::Problem(400,
                        concat("The field \"at\" must be a date like 2004-02-26 or an RFC 3339 time, not ",
                               quote(fields[Field::at])));
  return {required(fields, Field::name), fields[Field::tag], *at, fields[Field::convert] == "true"};
}

bundles::Holder holder_in(const Fields& fields) {
  return {std::string(fields[Field::registrar]), std::string(fields[Field::registrant])};
}

}  // namespace idngate::api
