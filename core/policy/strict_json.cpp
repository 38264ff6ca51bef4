#include "core/policy/strict_json.hpp"

#include "core/base/encoding.hpp"

namespace idngate::strict_json {

using Kind = JsonValue::Kind;

namespace {

std::string origin_of(Value value) { return value.origin.empty() ? "" : concat("in ", value.origin, ", "); }

}  // namespace

void fail(Value value, std::string_view complaint) {
  throw InputError(value.line, concat(origin_of(value), value.key.empty() ? "the file" : quote(value.key),
                                      ' ', complaint));
}

const std::string& text_of(Value value) {
  if (value.kind != Kind::string || value.text.empty()) fail(value, "must be a string that is not empty");
  if (contains(value.text, '\0')) fail(value, "must not hold a zero byte");
  return value.text;
}

const std::string& word_of(Value value) {
  if (std::ranges::any_of(text_of(value), is_space))
    fail(value, concat("holds ", quote(value.text), ", which is not one word"));
  return value.text;
}

bool boolean_of(Value value) {
  if (value.kind != Kind::boolean) fail(value, "must be true or false");
  return value.number != 0;
}

std::size_t number_of(Value value, std::size_t least, std::size_t most) {
  if (value.kind != Kind::whole_number || value.number < least || value.number > most) {
    fail(value, concat("must be a whole number from ", least, " to ", most));
  }
  return value.number;
}

Day date_of(Value value) {
  const auto day = parse_date(value.text);
  if (!day) fail(value, "must be a date like \"2003-09-11\"");
  return *day;
}

Moment moment_of(Value value) {
  const auto moment = parse_moment(value.text);
  if (!moment) fail(value, R"(must be a date like "2003-09-11", or a time like "2003-09-11T16:00:00Z")");
  return *moment;
}

Moment until_of(Value value, Moment effective) {
  if (moment_of(value) <= effective) fail(value, "must be later than \"effective\"");
  return moment_of(value);
}

std::size_t index_of_choice(Value value, std::span<const std::string_view> words) {
  const auto found = std::ranges::find(words, lower_case(value.text));
  if (found == words.end()) fail(value, concat("must be one of \"", join(words, "\", \""), '"'));
  return static_cast<std::size_t>(found - words.begin());
}

void Reader::read_file(std::string_view bytes, const Read& read) {
  report_.attempt([&] { read(parse_json_tree(decode_saved_text(std::string(bytes)))); });
}

void Reader::each_item(Value array, const Read& read) {
  if (array.kind != Kind::array) fail(array, "must be a list in [ ]");
  for (Value item : array.items) report_.attempt([&] { read(item); });
}

void Reader::each_member(Value object, const Read& read) {
  if (object.kind != Kind::object) fail(object, "must be an object in { }");
  for (Value member : object.items) report_.attempt([&] { read(member); });
}

void Reader::each_key(Value object, const std::vector<Key>& keys) {
  if (object.kind != Kind::object) fail(object, "must be an object in { }");
  for (Value member : object.items) {
    if (std::ranges::find(keys, member.key, &Key::name) != keys.end()) continue;
    std::vector<std::string_view> names;
    std::ranges::transform(keys, std::back_inserter(names), &Key::name);
    report_.error(member.line, concat(origin_of(member), "unknown key ", quote(member.key),
                                      "; the keys here are ", join(names, ", ")));
  }
  for (const Key& key : keys) {
    std::size_t count = 0;
    for (Value member : object.items) {
      if (member.key != key.name) continue;
      report_.attempt([&] { return ++count == 1 ? key.read(member) : fail(member, "is given twice"); });
    }
    if (count == 0 && key.is_required)
      report_.error(object.line, concat(origin_of(object), "the key ", quote(key.name), " is missing"));
  }
}

}  // namespace idngate::strict_json
