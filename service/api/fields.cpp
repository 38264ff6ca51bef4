#include "service/api/fields.hpp"

#include <nlohmann/json.hpp>

#include "core/base/json_tree.hpp"
#include "core/base/text.hpp"
#include "core/bundle/registry_names.hpp"
#include "service/http/message.hpp"

namespace idngate::api {
namespace {

[[noreturn]] void refuse(const std::string& detail) { throw http::Problem(400, detail); }

/// Finds a field and marks it as seen.
Field new_field(std::string_view name, FieldSet known, FieldSet& seen, const std::string& place) {
  const std::optional<Field> field = known.find(name);
  if (!field) {
    std::vector<std::string_view> names;
    std::ranges::copy_if(field_names, std::back_inserter(names),
                         [&](std::string_view each) { return known.find(each).has_value(); });
    refuse(concat("Unknown field ", quote(name), place, "; this call takes ", join(names, ", ")));
  }
  if (seen.has(*field)) refuse(concat("The field ", quote(name), place, " is given twice"));
  seen.add(*field);
  return *field;
}

[[noreturn]] void refuse_type(Field field, const std::string& place) {
  constexpr std::array wanted = {"a string",          "a string",
                                 "true or false",     "a whole number that is not negative",
                                 "a list of strings", "a list of objects"};
  refuse(concat("The field ", quote(name_of(field)), place, " must be ",
                wanted.at(static_cast<std::size_t>(type_of(field)))));
}

/// PHP writes 1 and 0, and Python writes True and False.
std::string_view boolean_in_query(Field field, std::string_view value) {
  if (value == "1" || equal_ignoring_case(value, "true")) return "true";
  if (value != "0" && !equal_ignoring_case(value, "false")) refuse_type(field, "");
  return "false";
}

/// What the objects in a list can have.
FieldSet fields_within(Field list) {
  if (list == Field::notices) return {Field::id, Field::not_after, Field::accepted, Field::validator};
  return {Field::name, Field::tag, Field::registrar, Field::registrant, Field::of};
}

/// No field holds more than a list of flat objects, so nesting is refused before it gets deep.
class BodyReader final : public nlohmann::json_sax<nlohmann::json> {
 public:
  BodyReader(BodyShape shape, FieldSet known)
      : is_batch_(shape == BodyShape::batch),
        takes_integer_ids_(shape == BodyShape::command),
        known_(known) {}

  Arguments read(std::string_view body) {
    nlohmann::json::sax_parse(body, this);
    if (is_batch_ && !has_checks_) refuse_shape();
    return std::move(arguments_);
  }

  bool null() override { return is_in_object() || refuse_value(); }
  bool boolean(bool value) override { return set(FieldType::boolean, value ? "true" : "false"); }
  bool number_unsigned(number_unsigned_t value) override {
    return set(takes_integer_ids_ ? FieldType::id : FieldType::number, std::to_string(value));
  }
  bool string(string_t& value) override {
    if (!is_in_list(FieldType::list))
      return set(type_of(object().field) == FieldType::id ? FieldType::id : FieldType::text, value);
    add_to(lists().texts[item_.field], max_checks) = value;
    return true;
  }
  bool number_integer(number_integer_t value) override {
    return takes_integer_ids_ ? set(FieldType::id, std::to_string(value)) : refuse_value();
  }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return refuse_value(); }
  bool binary(binary_t& /*value*/) override { return refuse_value(); }

  bool start_array(std::size_t /*size*/) override {
    if (level() == Level::item && type_of(item_.field) >= FieldType::list) {
      item_.fields->given.add(item_.field);
    } else if (!is_batch_ || depth_ != 1) {
      refuse_value();
    }
    return enter();
  }
  bool end_array() override { return leave(); }
  bool end_object() override { return leave(); }

  bool start_object(std::size_t /*size*/) override {
    if (is_in_list(FieldType::objects)) {
      const std::size_t most = item_.field == Field::held ? bundle::max_registry_rows : max_checks;
      element_ = {&add_to(lists().objects[item_.field], most), fields_within(item_.field)};
      return enter();
    }
    if (level() != Level::outside || depth_ == 1) refuse_value();
    enter();
    if (level() != Level::item) return true;
    if (arguments_.items.size() == max_checks)
      throw http::Problem(413, concat("A batch holds at most ", max_checks, " checks"));
    item_ = {&arguments_.items.emplace_back(), known_};
    return true;
  }

  bool key(string_t& name) override {
    if (!is_in_object()) return (name == "checks" && !std::exchange(has_checks_, true)) || refuse_shape();
    object().field = new_field(name, object().known, object().seen, place());
    return true;
  }

  bool parse_error(std::size_t offset, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    refuse(concat("The body is not valid JSON at byte ", offset, ": ", json_error_cause(error.what())));
  }

 private:
  /// An item is the call's object, or a check of a batch. An element is an object in one of its lists.
  enum class Level { outside, item, list, element };

  struct Object {
    Fields* fields = nullptr;
    FieldSet known;
    FieldSet seen;
    Field field{};  ///< Of the last key.
  };

  Level level() const { return static_cast<Level>(std::max(0, depth_ - (is_batch_ ? 2 : 0))); }
  bool is_in_object() const { return level() == Level::item || level() == Level::element; }
  bool is_in_list(FieldType type) const { return level() == Level::list && type_of(item_.field) == type; }
  Object& object() { return level() == Level::element ? element_ : item_; }
  bool enter() { return ++depth_ > 0; }
  bool leave() { return --depth_ >= 0; }

  std::string place() const {
    return concat(level() == Level::element ? concat(" in ", quote(name_of(item_.field))) : "",
                  is_batch_ ? concat(" of check ", arguments_.items.size()) : "");
  }

  Lists& lists() {
    if (item_.fields->lists == nullptr) item_.fields->lists = &arguments_.lists.emplace_front();
    return *item_.fields->lists;
  }

  template <class Item>
  Item& add_to(std::vector<Item>& list, std::size_t most) const {
    if (list.size() == most)
      throw http::Problem(
          413, concat("The field ", quote(name_of(item_.field)), " holds at most ", most, " names"));
    return list.emplace_back();
  }

  bool set(FieldType type, std::string value) {
    if (!is_in_object() || type != type_of(object().field)) refuse_value();
    object().fields->set(object().field, arguments_.strings.emplace_front(std::move(value)));
    return true;
  }

  [[noreturn]] bool refuse_shape() const {
    refuse(is_batch_ ? R"(The body must be a JSON object like {"checks": [{"name": "..."}]})"
                     : "The body must be a JSON object");
  }

  [[noreturn]] bool refuse_value() {
    if (level() != Level::outside) refuse_type(object().field, place());
    refuse_shape();
  }

  const bool is_batch_;
  const bool takes_integer_ids_;
  const FieldSet known_;
  int depth_ = 0;
  bool has_checks_ = false;
  Object item_;
  Object element_;
  Arguments arguments_;
};

}  // namespace

std::span<const std::string> Fields::list(Field field) const {
  if (lists == nullptr || !lists->texts.contains(field)) return {};
  return lists->texts.at(field);
}

std::span<const Fields> Fields::objects(Field field) const {
  if (lists == nullptr || !lists->objects.contains(field)) return {};
  return lists->objects.at(field);
}

Arguments read_any_json(std::string_view body, BodyShape shape, FieldSet known) {
  // The parser would take it for the end, and ignore what follows.
  if (contains(body, '\0')) refuse("The body is not valid JSON: it has a zero byte in it");
  return BodyReader(shape, known).read(body);
}

Arguments read_json(std::string_view body, BodyShape shape, FieldSet known) {
  if (std::optional<Arguments> simple = read_simple_json(body, shape, known)) return std::move(*simple);
  return read_any_json(body, shape, known);
}

Arguments read_query(std::string_view query, FieldSet known, OtherFields others) {
  Arguments arguments{{Fields()}};
  FieldSet seen;
  for (const std::string_view pair : split(query, '&')) {
    if (pair.empty()) continue;
    const std::size_t equals = std::min(pair.size(), pair.find('='));
    if (others == OtherFields::ignore && !known.find(pair.substr(0, equals))) continue;
    const Field field = new_field(http::percent_decode(pair.substr(0, equals)), known, seen, "");
    std::string encoded(pair.substr(std::min(pair.size(), equals + 1)));
    std::ranges::replace(encoded, '+', ' ');
    std::string& value = arguments.strings.emplace_front(http::percent_decode(encoded));
    if (type_of(field) == FieldType::boolean) value = boolean_in_query(field, value);
    if (type_of(field) == FieldType::number && !parse_number<std::size_t>(value)) refuse_type(field, "");
    if (type_of(field) == FieldType::objects)
      refuse(concat("The field ", quote(name_of(field)), " needs a JSON body"));
    Fields& fields = arguments.items[0];
    fields.set(field, value);
    if (type_of(field) != FieldType::list) continue;
    if (fields.lists == nullptr) fields.lists = &arguments.lists.emplace_front();
    for (const std::string_view item : split(value, ',')) fields.lists->texts[field].emplace_back(trim(item));
  }
  return arguments;
}

}  // namespace idngate::api
