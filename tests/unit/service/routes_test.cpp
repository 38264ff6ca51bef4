#include "service/api/routes.hpp"

#include <nlohmann/json.hpp>

#include <set>

#include "service/base/embedded.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {

TEST_CASE("OpenAPI has exactly the routes and the reason codes of the program") {
  const nlohmann::json document = nlohmann::json::parse(embedded_file("web/openapi.json"));
  std::set<std::string> documented;
  for (const auto& [path, operations] : document["paths"].items()) {
    for (const auto& [method, operation] : operations.items()) {
      if (method == "parameters") continue;
      const bool needs_token = operation.contains("security") && !operation["security"].empty();
      documented.insert(concat(method, ' ', path, needs_token ? " with a token" : ""));
    }
  }
  std::set<std::string> served;
  for (const api::Route& route : api::routes()) {
    served.insert(concat(lower_case(route.method), ' ', route.path,
                         route.access >= api::Access::read ? " with a token" : ""));
  }
  CHECK(join(documented, "\n") == join(served, "\n"));

  std::vector<std::string> codes;
  codes.reserve(reason_kinds.size());
  for (const ReasonKind& kind : reason_kinds) codes.emplace_back(kind.name);
  CHECK(document["components"]["schemas"]["ReasonCode"]["enum"] == codes);
}

}  // namespace idngate::test
