#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace idngate {

/// A JSON value that knows its line, which nlohmann::json does not.
struct JsonValue {
  enum class Kind : std::uint8_t { other, null, boolean, whole_number, string, array, object };

  Kind kind = Kind::other;
  std::uint32_t line = 0;
  std::uint64_t number = 0;  ///< Also 0 or 1 for a boolean.
  std::string key;           ///< In the object that holds it.
  std::string text;
  std::vector<JsonValue> items;
  std::string origin;  ///< "base.json:3", for a value that comes from another file.
};

constexpr std::size_t max_json_depth = 32;

/// Comments are allowed. Throws InputError.
JsonValue parse_json_tree(std::string_view text);

/// Null if there is none, or if `object` is none.
const JsonValue* member_of(const JsonValue& object, std::string_view key);

/// RFC 7396. A key that stands twice in the patch stands twice in the result.
JsonValue merge_patch(const JsonValue& target, const JsonValue& patch);

/// The cause in one of nlohmann_json's messages, without the place and without the input that it quotes.
std::string json_error_cause(std::string_view message);

}  // namespace idngate
