#include "core/base/reason.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate {

std::optional<ReasonCode> parse_reason_code(std::string_view name) {
  const auto* found = std::ranges::find(reason_kinds, name, &ReasonKind::name);
  if (found == reason_kinds.end()) return std::nullopt;
  return static_cast<ReasonCode>(found - reason_kinds.begin());
}

Reason reason_at(ReasonCode code, std::u32string_view label, std::size_t index, std::string_view complaint,
                 std::string_view subject) {
  // With an aggregate initializer GCC first zeroes the whole struct, which slows a batch measurably.
  Reason reason;
  reason.code = code;
  reason.position = index + 1;
  reason.code_point = label[index];
  const std::string_view character = describe(label[index]);
  reason.message.reserve(character.size() + 1 + complaint.size() + subject.size());
  append(reason.message, character, ' ', complaint, subject);
  return reason;
}

}  // namespace idngate
