// What the table of keys tells of a zone file that has loaded, and of any.
#include <nlohmann/json.hpp>

#include "core/base/date.hpp"
#include "core/base/text.hpp"
#include "core/policy/zone_keys.hpp"

namespace idngate::zone_keys {
namespace {

using Json = nlohmann::ordered_json;

/// `zone_rules` are the usual values of a table's rules.
JsonValue normalized_object(const JsonValue& object, const Keys& keys, const JsonValue* zone_rules);

JsonValue normalized_value(JsonValue value, const Type& type, const JsonValue* zone_rules) {
  if (value.kind == JsonValue::Kind::object) return normalized_object(value, *type.keys, zone_rules);
  if (type.kind == Kind::choice) value.text = lower_case(value.text);
  if (type.kind == Kind::time) value.text = to_string(parse_moment(value.text).value());
  return value;
}

JsonValue normalized_object(const JsonValue& object, const Keys& keys, const JsonValue* zone_rules) {
  JsonValue out{.kind = JsonValue::Kind::object, .key = object.key};
  out.items.reserve(keys.size());
  for (const Key& key : keys) {
    const JsonValue* given = member_of(object, key.name);
    if (given == nullptr && &keys == &of_rules() && zone_rules != nullptr)
      given = member_of(*zone_rules, key.name);
    if ((given == nullptr && key.usual.empty()) || key.name == "extends") continue;
    JsonValue value = given != nullptr ? *given : parse_json_tree(key.usual);
    value.key = key.name;
    const JsonValue* rules = zone_rules != nullptr ? zone_rules : member_of(out, "rules");
    if (key.type.count == Count::one) {
      value = normalized_value(std::move(value), key.type, rules);
    } else {
      for (JsonValue& item : value.items) item = normalized_value(std::move(item), key.type, rules);
    }
    out.items.push_back(std::move(value));
  }
  return out;
}

Json schema_of_object(const Keys& keys, bool is_patch);

Json schema_of_one(const Type& type, bool is_patch) {
  if (type.kind == Kind::object) return schema_of_object(*type.keys, is_patch);
  Json schema = {{"type", "string"}};
  Json number = {{"type", "integer"}, {"minimum", type.least}, {"maximum", type.most}};
  if (type.kind != Kind::cell) schema["minLength"] = 1;
  if (type.kind == Kind::word) schema["pattern"] = "^\\S+$";
  if (type.kind == Kind::date) schema["pattern"] = "^[0-9]{4}-[0-9]{2}-[0-9]{2}$";
  if (type.kind == Kind::time)
    schema["pattern"] = "^[0-9]{4}-[0-9]{2}-[0-9]{2}([Tt ][0-9:]{8}(\\.[0-9]+)?([Zz]|[+-][0-9:]{5}))?$";
  if (type.kind == Kind::file_or_null) schema["type"] = {"string", "null"};
  if (type.kind == Kind::boolean) return {{"type", "boolean"}};
  if (type.kind == Kind::number) return number;
  if (type.kind == Kind::choice)
    return {{"enum", std::vector<std::string>(type.words.begin(), type.words.end())}};
  if (type.kind == Kind::column) return {{"anyOf", {schema, number}}};
  return type.keys == nullptr ? schema : Json{{"anyOf", {schema, schema_of_object(*type.keys, is_patch)}}};
}

/// In a merge patch, null removes a member.
Json or_null(Json schema) {
  if (schema.contains("enum")) schema["enum"].push_back(nullptr);
  if (schema.contains("anyOf")) schema["anyOf"].push_back({{"type", "null"}});
  if (schema.contains("type")) schema["type"] = {schema["type"], "null"};
  return schema;
}

/// A patch may lack any key, because its base can have it. An array replaces the base's, and so is whole.
Json schema_of_object(const Keys& keys, bool is_patch) {
  Json schema = {{"type", "object"}, {"additionalProperties", false}, {"properties", Json::object()}};
  for (const Key& key : keys) {
    Json own = schema_of_one(key.type, is_patch && key.type.count != Count::array);
    if (key.type.count == Count::array) own = {{"type", "array"}, {"items", own}};
    if (key.type.count == Count::named) own = {{"type", "object"}, {"additionalProperties", or_null(own)}};
    if (is_patch) own = or_null(own);
    own["description"] = key.description;
    if (key.usual == required && !is_patch) schema["required"].push_back(key.name);
    if (key.usual != required && !key.usual.empty()) own["default"] = Json::parse(key.usual);
    schema["properties"][std::string(key.name)] = own;
  }
  return schema;
}

}  // namespace

JsonValue normalized(const JsonValue& zone_file) { return normalized_object(zone_file, all(), nullptr); }

void each_setting(const JsonValue& object, const Keys& keys, const std::string& prefix,
                  const std::function<void(const std::string&, const Key&, const JsonValue*)>& visit) {
  for (const Key& key : keys) {
    const JsonValue* value = member_of(object, key.name);
    if (key.type.kind != Kind::object) {
      visit(concat(prefix, key.name), key, value);
    } else if (key.type.count == Count::one && value != nullptr) {
      each_setting(*value, *key.type.keys, concat(prefix, key.name, '.'), visit);
    }
  }
}

bool is_usual(const Key& key, const JsonValue* value) {
  if (value == nullptr || key.usual.empty() || key.usual == required) return value == nullptr;
  return value->items.empty() && text_of_scalar(*value) == text_of_scalar(parse_json_tree(key.usual));
}

const JsonValue& rules_of(const JsonValue& zone_file, std::string_view tag) {
  for (const JsonValue& table : member_of(zone_file, "tables")->items) {
    const JsonValue* own = member_of(table, "rules");
    if (own != nullptr && member_of(table, "tag")->text == tag) return *own;
  }
  return *member_of(zone_file, "rules");
}

std::string text_of_scalar(const JsonValue& value) {
  if (value.kind == JsonValue::Kind::boolean) return value.number != 0 ? "true" : "false";
  return value.kind == JsonValue::Kind::whole_number ? concat(value.number) : value.text;
}

std::string schema() {
  Json root = {{"$schema", "http://json-schema.org/draft-07/schema#"},
               {"title", "An idngate zone file, or a base of one"}};
  root.update(schema_of_object(all(), /*is_patch=*/true));
  return root.dump(2) + '\n';
}

}  // namespace idngate::zone_keys
