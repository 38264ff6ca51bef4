#include "service/api/router.hpp"

#include "service/api/call.hpp"
#include "service/base/log.hpp"

namespace idngate::api {
namespace {

constexpr auto all_routes = std::to_array<Route>({
    {"POST", "/v1/check", Access::api, check_one},
    {"GET", "/v1/check", Access::api, check_one},
    {"POST", "/v1/check/batch", Access::api, check_batch},
    {"POST", "/v1/command", Access::api, answer_command},
    {"POST", "/v1/decide", Access::api, decide_name},
    {"POST", "/v1/epp", Access::frame, answer_frame},
    {"POST", "/v1/epp/fields", Access::api, show_frame_fields},
    {"POST", "/v1/variants", Access::api, list_variants},
    {"POST", "/v1/compare", Access::api, compare_names},
    {"POST", "/v1/explain", Access::api, explain_name},
    {"PUT", "/v1/bundles/{name}", Access::write, claim_name},
    {"GET", "/v1/bundles/{name}", Access::read, show_bundle},
    {"PATCH", "/v1/bundles/{name}", Access::write, transfer_bundle},
    {"DELETE", "/v1/bundles/{name}", Access::write, release_name},
    {"GET", "/v1/bundles/{name}/history", Access::read, show_history},
    {"GET", "/v1/bundles/{name}/rdap", Access::read, show_rdap},
    {"GET", "/v1/bundles", Access::read, list_bundles},
    {"GET", "/v1/changes", Access::read, list_changes},
    {"GET", "/v1/policies", Access::api, show_policies},
    {"POST", "/v1/policies/reload", Access::reload, reload_policies},
    {"GET", "/v1/table", Access::api, show_table},
    {"GET", "/healthz", Access::probe, show_health},
    {"GET", "/readyz", Access::probe, show_readiness},
    {"GET", "/metrics", Access::probe, show_metrics},
    {"GET", "/openapi.json", Access::open, send_asset},
    {"GET", "/", Access::open, send_asset},
    {"GET", "/page.css", Access::open, send_asset},
    {"GET", "/page.js", Access::open, send_asset},
    {"GET", "/page/{name}", Access::open, send_asset},
});

bool matches(std::string_view pattern, std::string_view path) {
  constexpr std::string_view placeholder = "{name}";
  const std::size_t start = pattern.find(placeholder);
  if (start == std::string_view::npos) return pattern == path;
  const std::size_t end = std::min(path.size(), path.find('/', start));
  return path.starts_with(pattern.substr(0, start)) && end > start &&
         path.substr(end) == pattern.substr(start + placeholder.size());
}

void authorize(Call& call, Access access) {
  if (access == Access::api) call.require_leave_to_check();
  if (access == Access::read) call.require(ops::Scope::read);
  if (access == Access::write) call.require(ops::Scope::write);
  if (access == Access::reload) call.require(ops::Scope::reload);
}

}  // namespace

std::size_t body_limit_of(std::string_view path) {
  return (path == "/v1/decide" || path == "/v1/command" ? 4 : 1) * http::max_body_size;
}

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

Task Router::answer(const http::Request& request, http::Response& response, Loop& loop) {
  try {
    const Route* route = find_route(request, response);
    if (route == nullptr) co_return;
    Call call{request, response, services_, loop, services_.policies.current()};
    authorize(call, route->access);
    co_await route->answer(call);
  } catch (const http::Problem& problem) {
    response.fail(problem.status(), problem.what());
  } catch (const bundle::RegistryError& error) {
    response.fail(error.kind == bundle::RegistryError::Kind::too_large ? 413 : 400, error.what());
  } catch (const ledger::StaleRules& error) {
    response.fail(503, error.what());
  } catch (const store::StoreError& error) {
    if (error.kind() == store::StoreError::Kind::bad_value) {
      response.fail(
          400,
          "The encoding of the store's database cannot hold this registrar or registrant; it should be UTF8");
    } else {
      response.fail(503,
                    "The bundle store is down, locked, full, slow or no longer the same; the service's log "
                    "has the cause");
    }
  } catch (const std::exception& error) {
    log::error(concat("a request to ", response.route, " failed: ", error.what()));
    response.fail(500, "The service failed on this request; its log has the cause");
  }
}

void Router::observe(const http::Response& response, Clock::duration elapsed) {
  services_.traffic.count_request(response.route, response.status, elapsed);
}

}  // namespace idngate::api
