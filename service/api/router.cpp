#include "service/api/router.hpp"

#include "service/api/call.hpp"
#include "service/base/log.hpp"

namespace idngate::api {
namespace {

constexpr auto all_routes = std::to_array<Route>({
    {"POST", "/v1/check", Access::api, check_one},
    {"GET", "/v1/check", Access::api, check_one},
    {"POST", "/v1/check/batch", Access::api, check_batch},
    {"POST", "/v1/epp", Access::api, check_epp_frame},
    {"POST", "/v1/variants", Access::api, list_variants},
    {"POST", "/v1/compare", Access::api, compare_names},
    {"POST", "/v1/explain", Access::api, explain_name},
    {"PUT", "/v1/bundles/{name}", Access::token, claim_name},
    {"GET", "/v1/bundles/{name}", Access::token, show_bundle},
    {"PATCH", "/v1/bundles/{name}", Access::token, transfer_bundle},
    {"DELETE", "/v1/bundles/{name}", Access::token, release_name},
    {"GET", "/v1/policies", Access::api, show_policies},
    {"POST", "/v1/policies/reload", Access::token, reload_policies},
    {"GET", "/v1/table", Access::api, show_table},
    {"GET", "/healthz", Access::probe, show_health},
    {"GET", "/readyz", Access::probe, show_readiness},
    {"GET", "/metrics", Access::probe, show_metrics},
    {"GET", "/openapi.json", Access::open, send_asset},
    {"GET", "/", Access::open, send_asset},
    {"GET", "/page.css", Access::open, send_asset},
    {"GET", "/page.js", Access::open, send_asset},
});

bool matches(std::string_view pattern, std::string_view path) {
  if (!pattern.ends_with('}')) return pattern == path;
  const std::string_view prefix = pattern.substr(0, pattern.rfind('{'));
  return path.size() > prefix.size() && path.starts_with(prefix) &&
         !contains(path.substr(prefix.size()), '/');
}

}  // namespace

std::span<const Route> routes() { return all_routes; }

const Route* Router::find_route(const http::Request& request, http::Response& response) const {
  const std::string_view method =
      request.method == std::string_view("HEAD") ? "GET" : std::string_view(request.method);
  const std::string_view path = request.path();
  std::vector<std::string_view> other_methods;
  for (const Route& route : all_routes) {
    if (!matches(route.path, path) || (scope_ == Scope::probes && route.access != Access::probe)) continue;
    response.route = route.path;
    if (route.method == method) return &route;
    other_methods.push_back(route.method == "GET" ? "GET, HEAD" : route.method);
  }
  if (other_methods.empty()) {
    response.fail(404, concat("There is no route ", quote(path), "; /openapi.json lists them"));
  } else {
    response.fail(405, concat("This route takes ", join(other_methods, ", ")));
    append(response.fields, "Allow: ", join(other_methods, ", "), "\r\n");
  }
  return nullptr;
}

WorkQueue* Router::run(const Route& route, const http::Request& request, http::Response& response,
                       const WorkQueue* here) {
  for (;;) {
    const std::shared_ptr<const ops::PolicyState> state = services_.policies.current();
    const bool is_store_settled =
        here != &services_.store_queue || services_.store->is_settled(state->policies->revision());
    try {
      Call call{request, response, services_, state, here};
      route.answer(call);
      return call.wanted_queue;
    } catch (const bundles::OtherRevision&) {
      // Around this replica's own reload, the store and the request disagree only for a moment.
      constexpr auto pause = std::chrono::milliseconds(10);
      const bool is_passing = !is_store_settled || services_.policies.current()->policies != state->policies;
      if (!is_passing || Clock::now() + 10 * pause > request.arrived + services_.store->timeout()) throw;
      std::this_thread::sleep_for(pause);
    }
  }
}

WorkQueue* Router::answer(const http::Request& request, http::Response& response,
                          const WorkQueue* here) noexcept {
  try {
    if (response.rest_of_work) {
      std::exchange(response.rest_of_work, nullptr)(response);
      return nullptr;
    }
    const Route* route = find_route(request, response);
    if (route == nullptr) return nullptr;
    const bool needs_token =
        route->access == Access::token || (route->access == Access::api && services_.every_call_needs_token);
    if (!needs_token || services_.tokens.accepts(request.authorization))
      return run(*route, request, response, here);
    response.fail(
        401, services_.tokens.empty()
                 ? "This route needs a token, and the service has none: set IDNGATE_TOKEN or --token-file"
                 : "This route needs Authorization: Bearer, with a valid token");
  } catch (const http::Problem& problem) {
    response.fail(problem.status(), problem.what());
  } catch (const bundles::OtherRevision& error) {
    response.fail(503, concat("This replica cannot check collisions now: ", error.what()));
  } catch (const bundles::StoreUnavailable&) {
    response.fail(503, "The bundle store is down, locked, full or slow; the service's log has the cause");
  } catch (const std::exception& error) {
    log::error(concat("a request to ", response.route, " failed: ", error.what()));
    response.fail(500, "The service failed on this request; its log has the cause");
  }
  return nullptr;
}

void Router::observe(const http::Response& response, Clock::duration elapsed) {
  services_.traffic.count_request(response.route, response.status, elapsed);
}

}  // namespace idngate::api
