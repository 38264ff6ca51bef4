#pragma once

#include "core/policy/policy.hpp"

namespace idngate::bundles {

/// Opaque ids. In a check, either may be empty.
struct Holder {
  std::string registrar;
  std::string registrant;

  bool operator==(const Holder&) const = default;
};

constexpr std::string_view holder_id_demand =
    "1 to 255 bytes, with no control characters and no space around them";
bool is_valid_holder_id(std::string_view id);

enum class Role { input, member, activated };
constexpr std::array<std::string_view, 3> role_words = {"input", "member", "activated"};
std::optional<Role> parse_role(std::string_view word);

/// One row of the store: a label that is allocated. Blocked variants have none.
struct HeldName {
  std::string label;  ///< In ACE form.
  std::string key;
  std::string bundle;  ///< The input label.
  Role role = Role::input;
  std::string tag;
  Holder holder;
};

/// A sold label that does not decode stands for itself.
Label code_points_of(std::string_view ace_label);

std::string key_of(const Policy& policy, std::string_view ace_label);

}  // namespace idngate::bundles
