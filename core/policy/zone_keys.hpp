#pragma once

#include <functional>
#include <span>

#include "core/base/json_tree.hpp"

/// The keys of a zone file. Reading, the schema, `show`, `diff`, /v1/policies and the notes of an export all
/// go through this one table.
namespace idngate::zone_keys {

class Reading;
struct Key;
using Keys = std::vector<Key>;

enum class Kind { text, word, cell, file, file_or_null, column, boolean, number, choice, date, time, object };

enum class Count { one, array, named };

struct Type {
  Kind kind;
  Count count = Count::one;
  const Keys* keys = nullptr;  ///< With another kind than `object`, a value may have either form.
  std::span<const std::string_view> words;
  std::size_t least = 0;
  std::size_t most = 0;
};

/// What `diff` and `export` do with a key.
enum class Use {
  remark,     ///< Nothing, because it changes no verdict.
  setting,    ///< `diff` compares its value, and an export notes it as a rule that the LGR lacks.
  expressed,  ///< `diff` compares its value, and an export has it in the LGR, or needs no word of it.
  files,      ///< `diff` compares what the files hold, and an export notes it.
  loaded,     ///< Both go by the tables and lists as they were loaded with it.
};

struct Key {
  std::string_view name;
  Type type;
  std::string_view usual;  ///< As JSON, for a file that lacks the key. Empty for none.
  Use use;
  std::string_view description;

  /// Gets a value of the right type, whose `number` has the index of a choice, or a time. It gets each object
  /// of an array by itself, and any other array whole. Throws InputError.
  void (*read)(const JsonValue& value, Reading& reading);
};

/// In place of a usual value.
constexpr std::string_view required = "required";

/// In the order of reading, so a key can rely on those before it.
const Keys& all();
const Keys& of_rules();
const Keys& of_a_list();

/// A zone file that has loaded, with the usual values, in the table's order, and with one spelling for each
/// choice and time.
JsonValue normalized(const JsonValue& zone_file);

/// Calls `visit` with each key but those of objects. The path is like "rules.min_length". It does not enter
/// arrays or named objects. The value is null if the object lacks it.
void each_setting(
    const JsonValue& object, const Keys& keys, const std::string& prefix,
    const std::function<void(const std::string& path, const Key& key, const JsonValue* value)>& visit);

/// Whether a value of a normalized file says no more than its absence would. It may be null.
bool is_usual(const Key& key, const JsonValue* value);

/// The rules for the table with this tag, in a normalized file.
const JsonValue& rules_of(const JsonValue& zone_file, std::string_view tag);

/// A scalar as people read it.
std::string text_of_scalar(const JsonValue& value);

/// JSON Schema, draft 7.
std::string schema();

}  // namespace idngate::zone_keys
