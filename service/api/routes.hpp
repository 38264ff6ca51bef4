#pragma once

#include <span>
#include <string_view>

#include "service/base/task.hpp"

namespace idngate::api {

struct Call;

enum class Access {
  probe,  ///< Open, and served on the probe address too.
  open,
  api,    ///< Needs a token if the service is told so.
  frame,  ///< The same, or the scope `write` if it claims. The route sees to that.
  read,   ///< These three always need a token with that scope.
  write,
  reload,
};

struct Route {
  std::string_view method;
  std::string_view path;  ///< As in OpenAPI: it may have {name} in it.
  Access access;
  Task (*answer)(Call&);
};

std::span<const Route> routes();

// check_routes.cpp
Task check_one(Call& call);
Task check_batch(Call& call);
Task list_variants(Call& call);
Task compare_names(Call& call);
Task explain_name(Call& call);

// command_route.cpp
Task answer_command(Call& call);

// decide_route.cpp
Task decide_name(Call& call);

// epp_route.cpp
Task answer_frame(Call& call);
Task show_frame_fields(Call& call);

// bundle_routes.cpp
Task claim_name(Call& call);
Task show_bundle(Call& call);
Task transfer_bundle(Call& call);
Task release_name(Call& call);
Task show_history(Call& call);
Task show_rdap(Call& call);

// listing_routes.cpp
Task list_bundles(Call& call);
Task list_changes(Call& call);

// policy_routes.cpp
Task show_policies(Call& call);
Task reload_policies(Call& call);
Task show_table(Call& call);

// status_routes.cpp
Task show_health(Call& call);
Task show_readiness(Call& call);
Task show_metrics(Call& call);
Task send_asset(Call& call);

}  // namespace idngate::api
