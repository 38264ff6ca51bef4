#include "service/api/fields.hpp"
#include "service/base/json.hpp"

namespace idngate::api {
namespace {

/// Each step returns false to leave the body to the full parser.
class Scanner {
 public:
  Scanner(std::string_view body, BodyShape shape, FieldSet known)
      : rest_(body), shape_(shape), known_(known) {}

  bool read_object(Fields& fields) {
    if (!take('{')) return false;
    do {
      std::string_view name;
      std::string_view value;
      if (!take_string(name) || !take(':')) return false;
      const std::optional<Field> field = known_.find(name);
      if (!field || fields.given.has(*field) || !take_value(type_of(*field), value)) return false;
      type_of(*field) >= FieldType::list ? fields.given.add(*field) : fields.set(*field, value);
    } while (take(','));
    return take('}');
  }

  bool read_batch(std::vector<Fields>& items) {
    if (!take('{') || !take("\"checks\"") || !take(':') || !take('[')) return false;
    constexpr std::size_t short_check = 32;
    items.reserve(std::min(max_checks, rest_.size() / short_check));
    do {
      if (items.size() == max_checks || !read_object(items.emplace_back())) return false;
    } while (take(','));
    return take(']') && take('}');
  }

  bool is_at_end() {
    skip_spaces();
    return rest_.empty();
  }

 private:
  void skip_spaces() {
    while (!rest_.empty() && (rest_[0] == ' ' || rest_[0] == '\n' || rest_[0] == '\r' || rest_[0] == '\t'))
      rest_.remove_prefix(1);
  }

  bool take(char mark) {
    if (!rest_.starts_with(mark)) skip_spaces();
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  bool take(std::string_view token) {
    skip_spaces();
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  bool take_string(std::string_view& text) {
    if (!take('"')) return false;
    const std::size_t size = rest_.find('"');
    if (size == std::string_view::npos) return false;
    text = rest_.substr(0, size);
    rest_.remove_prefix(size + 1);
    return json::is_plain(text);
  }

  /// One that surely fits 64 bits, and is not 0.
  bool take_integer(std::string_view& digits) {
    digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    return !digits.empty() && digits.size() < 19 && digits[0] != '0';
  }

  bool take_value(FieldType type, std::string_view& value) {
    skip_spaces();
    if (type == FieldType::id && shape_ == BodyShape::command && !rest_.starts_with('"'))
      return take_integer(value);
    if (type <= FieldType::id) return take_string(value);
    if (type >= FieldType::list) return take('[') && take(']');
    return type == FieldType::boolean && (take(value = "true") || take(value = "false"));
  }

  std::string_view rest_;
  BodyShape shape_;
  FieldSet known_;
};

}  // namespace

std::optional<Arguments> read_simple_json(std::string_view body, BodyShape shape, FieldSet known) {
  Scanner scanner(body, shape, known);
  Arguments arguments;
  const bool is_read = shape == BodyShape::batch ? scanner.read_batch(arguments.items)
                                                 : scanner.read_object(arguments.items.emplace_back());
  if (!is_read || !scanner.is_at_end()) return std::nullopt;
  return arguments;
}

}  // namespace idngate::api
