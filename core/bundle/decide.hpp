#pragma once

#include "core/bundle/registry_names.hpp"

/// For a registry that keeps the names itself. It gives those that matter with each request, and the plans of
/// the store decide. Nothing here adds a rule.
namespace idngate::bundle {

struct DecideRequest {
  enum class Action { create, activate, move, check };  ///< A check is a create that needs no notice.

  Action action = Action::create;
  CheckRequest name;
  Holder holder;
  std::string_view fingerprint;   ///< The one under which the registry made its keys.
  std::vector<RegistryRow> held;  ///< Oldest first.
  std::span<const std::string> activate;
};
constexpr std::array<std::string_view, 4> decide_action_words = {"create", "activate", "move", "check"};

struct [[nodiscard]] Decision {
  enum class Fault { none, bad_request, other_fingerprint, too_large };

  Verdict verdict;
  Fault fault = Fault::none;  ///< With one, there is no verdict.
  std::string cause;
  std::vector<std::string> bundle;    ///< The other names of the bundle.
  std::vector<std::string> activate;  ///< The variants to store with the name.
  std::vector<Move> moves;
  const Zone* zone = nullptr;  ///< Of the name, in any spelling.
};

/// `decision` has the request's verdict from the stages before `bundles`.
void decide(const DecideRequest& request, const PolicySet& policies, Decision& decision);

/// Whether that can take milliseconds.
bool is_long_decision(const DecideRequest& request, const Verdict& verdict);

/// A registry that keeps the names has a key for each, also in a zone without variants.
std::optional<collision::VariantKey> stored_key_of(const Verdict& verdict);

}  // namespace idngate::bundle
