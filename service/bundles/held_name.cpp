#include "service/bundles/held_name.hpp"

#include "core/base/unicode.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::bundles {

bool is_valid_holder_id(std::string_view id) {
  return !id.empty() && id.size() <= 255 && trim(id) == id && printable(id) == id;
}

std::optional<Role> parse_role(std::string_view word) {
  const auto* found = std::ranges::find(role_words, word);
  if (found == role_words.end()) return std::nullopt;
  return static_cast<Role>(found - role_words.begin());
}

Label code_points_of(std::string_view ace_label) {
  const std::optional<Label> decoded = idna::from_ace(ace_label);
  return decoded && !decoded->empty() ? *decoded : Label(from_utf8(ace_label));
}

std::string key_of(const Policy& policy, std::string_view ace_label) {
  return std::string(to_text(policy.relation->keys().key_of(code_points_of(ace_label))).view());
}

}  // namespace idngate::bundles
