#include "core/policy/zone_file.hpp"

#include "core/policy/zone_reading.hpp"

namespace idngate {
namespace zone_keys {
namespace {

using namespace strict_json;

/// Throws InputError unless the value has the type.
JsonValue checked(JsonValue value, const Type& type) {
  const bool is_number = value.kind == JsonValue::Kind::whole_number;
  if (type.kind == Kind::object || (type.keys != nullptr && value.kind == JsonValue::Kind::object))
    return value;
  if (type.kind == Kind::word) {
    word_of(value);
  } else if (type.kind == Kind::boolean) {
    boolean_of(value);
  } else if (type.kind == Kind::number || (type.kind == Kind::column && is_number)) {
    value.text = concat(number_of(value, type.least, type.most));
  } else if (type.kind == Kind::choice) {
    value.number = index_of_choice(value, type.words);
  } else if (type.kind == Kind::date) {
    value.number = static_cast<std::uint64_t>(start_of(date_of(value)));
  } else if (type.kind == Kind::time) {
    value.number = static_cast<std::uint64_t>(moment_of(value));
  } else if (value.kind != (type.kind == Kind::cell ? JsonValue::Kind::string : JsonValue::Kind::null) ||
             (type.kind != Kind::cell && type.kind != Kind::file_or_null)) {
    text_of(value);
  }
  return value;
}

}  // namespace

void Reading::read_key(Value value, const zone_keys::Key& key) {
  const auto read_one = [&](Value one) { key.read(checked(one, key.type), *this); };
  if (key.type.count == Count::one) return read_one(value);
  if (key.type.count == Count::named) {
    return each_member(value, [&](Value member) {
      if (std::ranges::count(value.items, member.key, &JsonValue::key) > 1) fail(member, "is given twice");
      read_one(member);
    });
  }
  if (key.type.keys != nullptr) return each_item(value, read_one);
  JsonValue array = value;
  array.items.clear();
  each_item(value, [&](Value item) { array.items.push_back(checked(item, key.type)); });
  // Where each item has a fault, those have been reported.
  if (!array.items.empty() || value.items.empty()) key.read(array, *this);
}

void Reading::read_keys(Value object, const Keys& keys, Absent absent) {
  std::vector<Reader::Key> readers;
  JsonValue whole = object;
  for (const zone_keys::Key& key : keys) {
    readers.push_back({key.name, [this, &key](Value value) { read_key(value, key); }, key.usual == required});
    if (absent == Absent::kept || key.usual.empty() || key.usual == required ||
        member_of(object, key.name) != nullptr)
      continue;
    whole.items.push_back(parse_json_tree(key.usual));
    whole.items.back().key = key.name;
  }
  each_key(whole, readers);
}

}  // namespace zone_keys

ZoneFile read_zone_file(std::string_view bytes, FileReport& report, const ReadBase& read_base) {
  zone_keys::Reading reading(report);
  reading.read_file(bytes, [&](const JsonValue& root) {
    const JsonValue merged = with_bases(root, read_base, report);
    reading.read_keys(merged, zone_keys::all());
    if (!report.failed()) reading.zone.document = std::make_shared<JsonValue>(zone_keys::normalized(merged));
  });
  return std::move(reading.file);
}

}  // namespace idngate
