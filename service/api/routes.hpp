#pragma once

#include <span>
#include <string_view>

namespace idngate::api {

struct Call;

enum class Access {
  probe,  ///< Open, and served on the probe address too.
  open,
  api,    ///< Needs a token if the service is told so.
  token,  ///< Always needs a token.
};

struct Route {
  std::string_view method;
  std::string_view path;  ///< As in OpenAPI: it may end in {name}.
  Access access;
  void (*answer)(Call&);
};

std::span<const Route> routes();

// check_routes.cpp
void check_one(Call& call);
void check_batch(Call& call);
void list_variants(Call& call);
void compare_names(Call& call);
void explain_name(Call& call);
void check_epp_frame(Call& call);

// bundle_routes.cpp
void claim_name(Call& call);
void show_bundle(Call& call);
void transfer_bundle(Call& call);
void release_name(Call& call);

// policy_routes.cpp
void show_policies(Call& call);
void reload_policies(Call& call);
void show_table(Call& call);

// status_routes.cpp
void show_health(Call& call);
void show_readiness(Call& call);
void show_metrics(Call& call);
void send_asset(Call& call);

}  // namespace idngate::api
