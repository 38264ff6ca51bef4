#pragma once

#include "service/api/fields.hpp"
#include "service/api/services.hpp"

namespace idngate::api {

/// One attempt at a request, under one policy revision.
///
/// A route that finds that it needs another thread asks for it and returns. It is then run again from the
/// start on that thread, so it must change nothing before it is where it needs to be.
struct Call {
  const http::Request& request;
  http::Response& response;
  Services& services;
  const std::shared_ptr<const ops::PolicyState>& policy_state;
  const WorkQueue* here;
  const PolicySet& policies = *policy_state->policies;
  WorkQueue* wanted_queue = nullptr;

  /// True if the call is on that queue. Otherwise the route must return.
  bool move_to(WorkQueue& queue) {
    if (here != &queue) wanted_queue = &queue;
    return here == &queue;
  }

  /// True if the call is on any queue. Otherwise the route must return.
  bool leave_io_thread() { return here != nullptr || move_to(services.compute_queue); }

  /// Ends the route with work for the compute queue, and keeps the policy set alive until that is done.
  void compute_last(std::function<void(std::string& body)> work);

  /// The query of a GET or a DELETE, and the body of any other.
  Arguments arguments(FieldSet known) const;

  Arguments arguments_in_body(BodyShape shape, FieldSet known) const;

  /// Runs the `bundles` stage. False if the route must return, to be run on another thread.
  bool finish_checks(std::span<Verdict> verdicts, std::span<const bundles::Holder> holders);

  void use_store(const std::function<void(bundles::Database&)>& work) const;

  /// Counts and logs verdicts that are final.
  void record(std::span<const Verdict> verdicts) const;
};

constexpr FieldSet check_fields = {Field::name,    Field::tag,       Field::at,
                                   Field::convert, Field::registrar, Field::registrant};

// These throw http::Problem.
std::string_view required(const Fields& fields, Field field);
std::size_t number_in(const Fields& fields, Field field, std::size_t usual, std::size_t most);
CheckRequest check_request(const Fields& fields, Day now);

bundles::Holder holder_in(const Fields& fields);

}  // namespace idngate::api
