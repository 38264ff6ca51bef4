#include "core/policy/extends.hpp"

#include <algorithm>
#include <filesystem>

#include "core/base/encoding.hpp"
#include "core/base/text.hpp"
#include "core/policy/strict_json.hpp"

namespace idngate {
namespace {

void mark_as_inherited(JsonValue& value, const std::string& path, std::uint32_t line) {
  value.origin = concat(path, ':', std::exchange(value.line, line));
  for (JsonValue& item : value.items) mark_as_inherited(item, path, line);
}

JsonValue parse_base(const JsonValue& extends, const ReadBase& read_base) {
  const std::string bytes = read_base(extends.text, extends.line);
  JsonValue base;
  try {
    base = parse_json_tree(decode_saved_text(bytes));
  } catch (const InputError& error) {
    throw InputError(extends.line, concat("in ", extends.text, ':', error.line(), ", ", error.what()));
  }
  mark_as_inherited(base, extends.text, extends.line);
  if (base.kind != JsonValue::Kind::object) strict_json::fail(base, "must be an object in { }");
  return base;
}

/// An example goes by its name, and any other item by its text.
std::string_view identity_of(const JsonValue& item) {
  const JsonValue* name = member_of(item, "name");
  return name != nullptr ? name->text : item.text;
}

void warn_of_dropped_items(const JsonValue& before, const JsonValue& now, const std::string& path,
                           FileReport& report) {
  constexpr std::array protecting = {"reserved",         "rules.must_match",   "rules.must_not_match",
                                     "variants.collide", "variants.canonical", "examples"};
  // A null says plainly what it means.
  if (!contains(protecting, path) || (now.kind == JsonValue::Kind::null && path != "reserved")) return;
  for (const JsonValue& item : before.items) {
    if (std::ranges::find(now.items, identity_of(item), identity_of) != now.items.end()) continue;
    report.warning(now.line,
                   concat(quote(path), " replaces that of the base, and drops ", quote(identity_of(item)),
                          "; name it again", path == "reserved" ? ", or use a named list in the base" : ""));
  }
}

/// `base` may be null.
void warn_of_patch(const JsonValue* base, const JsonValue& patch, const std::string& prefix,
                   FileReport& report) {
  for (const JsonValue& now : patch.items) {
    const JsonValue* before = base != nullptr ? member_of(*base, now.key) : nullptr;
    const std::string path = prefix + now.key;
    if (now.kind == JsonValue::Kind::object) {
      warn_of_patch(before, now, path + '.', report);
    } else if (before != nullptr) {
      warn_of_dropped_items(*before, now, path, report);
    } else if (now.kind == JsonValue::Kind::null) {
      report.warning(now.line, concat(quote(path), " is null, and the base has no such key to remove"));
    }
  }
}

}  // namespace

JsonValue with_bases(const JsonValue& root, const ReadBase& read_base, FileReport& report) {
  constexpr std::size_t most_bases = 20;
  std::vector<JsonValue> files = {root};
  std::vector<std::string> paths;
  while (const JsonValue* extends = member_of(files.back(), "extends")) {
    if (std::ranges::count(files.back().items, "extends", &JsonValue::key) > 1)
      strict_json::fail(*extends, "is given twice");
    const std::string path = std::filesystem::path(strict_json::text_of(*extends)).lexically_normal();
    if (paths.size() == most_bases && !contains(paths, path))
      strict_json::fail(*extends,
                        concat("makes a chain of more than ", most_bases, " bases, which is the limit"));
    if (contains(paths, path))
      strict_json::fail(*extends, concat("goes round in a circle: ", join(paths, ", "), ", ", path));
    paths.push_back(path);
    files.push_back(parse_base(*extends, read_base));
  }

  JsonValue merged = files.back();
  for (auto patch = files.rbegin() + 1; patch != files.rend(); ++patch) {
    warn_of_patch(&merged, *patch, "", report);
    merged = merge_patch(merged, *patch);
  }
  return merged;
}

}  // namespace idngate
