#pragma once

#include "core/bundle/registry_names.hpp"
#include "service/api/fields.hpp"
#include "service/api/services.hpp"
#include "service/base/json.hpp"

namespace idngate::api {

/// One request on its way through a route, which runs on `loop` from start to end.
struct Call {
  const http::Request& request;
  http::Response& response;
  Services& services;
  Loop& loop;
  std::shared_ptr<const ops::PolicyState> policy_state;

  /// Those of `policy_state`, unless a write has been planned under newer ones.
  ledger::Rules rules = policy_state->rules;

  const PolicySet& policies() const { return *rules.policies; }

  /// Who makes the call, once require() has passed.
  bundle::Origin origin;

  /// Throws the problem 401 unless the request has a valid token, and 403 unless that has the scope.
  void require(ops::Scope scope);

  /// The same with the scope `check`, if the service is told that every call needs a token.
  void require_leave_to_check() {
    if (services.every_call_needs_token) require(ops::Scope::check);
  }

  /// The query of a GET or a DELETE, and the body of any other.
  Arguments arguments(FieldSet known) const;

  Arguments arguments_in_body(BodyShape shape, FieldSet known) const;

  /// Awaits `work` on one of the queue's threads, and throws what it throws.
  template <class Work>
  auto run_on(WorkQueue& queue, Work work) const {
    return Pending(loop, [&queue, work](Completion done) { submit(queue, work, done); });
  }

  /// For work that can take milliseconds.
  template <class Work>
  auto compute(Work work) const {
    return run_on(services.compute_queue, work);
  }

  /// The same if the work `is_long`. Otherwise it is done at once.
  template <class Work>
  auto compute_if(bool is_long, Work work) const {
    if (!is_long) work();
    return Pending(
        loop, [this, work](Completion done) { submit(services.compute_queue, work, done); },
        /*is_done=*/!is_long);
  }

  /// Throws the problem 501 if the service has no store.
  ledger::Ledger& ledger() const;
  /// The same, also if it is read-only.
  ledger::Ledger& writable_ledger() const;

  /// Awaits the commit of what `plan` adds to the draft. From then on the call's rules are those of the plan.
  template <class Plan>
  auto write(Plan plan) {
    return writable_ledger().write(loop, request.arrived, origin,
                                   [this, plan](const ledger::Writing& writing) {
                                     rules = writing.rules;
                                     plan(writing);
                                   });
  }

  /// For a plan that is running.
  bundle::CommitWindow commit_window(const ledger::Writing& writing) const;

  /// The held names, once Ledger::current has been awaited. Nothing may be awaited while it lives.
  ledger::Index::Snapshot held() const { return ledger().snapshot(rules); }

  /// Counts and logs verdicts that are final.
  void record(std::span<const Verdict> verdicts, std::span<const Fields> items) const;
  void record(std::span<const Verdict> verdicts, std::string_view registrar,
              std::string_view client_transaction = {}) const;

  /// For a route that writes its own lines in the decision log.
  ops::Occasion occasion(std::string_view registrar, std::string_view client_transaction = {}) const;

  /// For the alert and the service's log. `zone` is null if it has keys and no policy.
  void report_outdated_keys(const Zone* zone) const;

  /// Answers with a JSON object.
  template <class WriteMembers>
  void reply(WriteMembers write_members) const {
    json::append_object(response.body, write_members);
  }

 private:
  static void submit(WorkQueue& queue, std::function<void()> work, Completion done);
};

constexpr FieldSet check_fields = {Field::name,      Field::tag,        Field::at,    Field::convert,
                                   Field::registrar, Field::registrant, Field::allow, Field::notices};

// These throw http::Problem.
std::string_view required(const Fields& fields, Field field);
std::size_t number_in(const Fields& fields, Field field, std::size_t usual, std::size_t most);
std::vector<lists::Notice> notices_in(const Fields& fields);
Terms terms_in(const Fields& fields, Moment now);
CheckRequest check_request(const Fields& fields, Moment now);

bundle::Holder holder_in(const Fields& fields);
std::vector<std::string> lifted_lists_in(const Fields& fields);
std::vector<bundle::RegistryRow> rows_in(const Fields& fields);

/// Reading more than this would hold up the other connections of an I/O thread.
constexpr std::size_t large_body = std::size_t{16} << 10;

}  // namespace idngate::api
