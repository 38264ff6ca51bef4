#include "core/policy/dialects.hpp"

#include "core/policy/strict_json.hpp"

namespace idngate {
namespace {

using namespace strict_json;

bool is_local_name(std::string_view name) {
  return !name.empty() && std::ranges::all_of(name, [](char c) {
    return is_ldh(static_cast<unsigned char>(to_lower(c))) || c == '_' || c == '.' || (c & 0x80) != 0;
  });
}

/// "kv", or as in XPath "kv[@key='lang']". The quotes may be left out. "{namespace}" may stand in front.
std::optional<Dialect::Step> parse_step(std::string_view text) {
  if (const std::size_t end = text.find('}'); text.starts_with('{') && end != std::string_view::npos) {
    std::optional<Dialect::Step> step =
        text.substr(end + 1).starts_with('{') ? std::nullopt : parse_step(text.substr(end + 1));
    if (step) step->space = text.substr(1, end - 1);
    return step;
  }
  const std::size_t open = text.find("[@");
  Dialect::Step step{std::string(text.substr(0, open))};
  if (!is_local_name(step.name)) return std::nullopt;
  if (open == std::string_view::npos) return step;
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos || !text.ends_with(']')) return std::nullopt;
  std::string_view value = text.substr(equals + 1, text.size() - equals - 2);
  if (value.size() >= 2 && (value[0] == '\'' || value[0] == '"') && value.ends_with(value[0]))
    value = value.substr(1, value.size() - 2);
  step.attribute = text.substr(open + 2, equals - open - 2);
  step.value = value;
  return is_local_name(step.attribute) && !value.empty() ? std::optional(step) : std::nullopt;
}

/// A namespace may have slashes in it.
std::vector<std::string_view> split_path(std::string_view path) {
  std::vector<std::string_view> steps;
  for (;;) {
    const std::size_t end = path.find('/', path.starts_with('{') ? path.find('}') : 0);
    steps.push_back(path.substr(0, end));
    if (end == std::string_view::npos) break;
    path.remove_prefix(end + 1);
  }
  return steps;
}

Dialect::Field read_field(Value member) {
  Dialect::Field field{.text = member.key,
                       .meaning = static_cast<Dialect::Meaning>(index_of_choice(member, meaning_words))};
  const std::vector<std::string_view> steps = split_path(member.key);
  std::span<const std::string_view> path = steps;
  field.is_at_any_depth = path.front() == "*";
  if (field.is_at_any_depth) path = path.subspan(1);
  if (!path.empty() && path.back().starts_with('@') && is_local_name(path.back().substr(1))) {
    field.attribute = path.back().substr(1);
    path = path.first(path.size() - 1);
  }
  for (const std::string_view text : path) {
    if (const std::optional<Dialect::Step> step = parse_step(text)) field.path.push_back(*step);
  }
  if (path.empty() || field.path.size() != path.size())
    fail(member,
         R"(is not a path of names without prefixes, like "create/lang", "*/lang", "create/name/@lang" or )"
         R"("*/kv[@key='lang']/@value")");
  return field;
}

class DialectReader : Reader {
 public:
  DialectReader(Dialects& dialects, FileReport& report) : Reader(report), dialects_(dialects) {}

  void read(std::string_view bytes) {
    read_file(bytes, [this](Value root) {
      each_key(root,
               {{"dialects", [this](Value v) { each_item(v, [this](Value item) { read_dialect(item); }); }},
                {"ignore", [this](Value v) { add(v, {.name = "ignored", .is_ignored = true}); }}});
    });
  }

 private:
  void read_dialect(Value object) {
    Dialect dialect;
    const auto read_fields = [&](Value fields) {
      if (fields.kind != JsonValue::Kind::object || fields.items.empty())
        fail(fields, R"(must be an object like {"create/lang": "tag"})");
      for (Value member : fields.items) dialect.fields.push_back(read_field(member));
    };
    each_key(object, {{"name", [&](Value v) { dialect.name = text_of(v); }, true},
                      {"fields", read_fields, true},
                      {"namespaces", [&](Value v) { add(v, dialect); }, true}});
  }

  void add(Value namespaces, const Dialect& dialect) {
    each_item(namespaces, [&](Value item) {
      if (!dialects_.try_emplace(word_of(item), dialect).second)
        fail(item, concat("names ", quote(item.text), " a second time"));
    });
  }

  Dialects& dialects_;
};

}  // namespace

void read_dialects(std::string_view bytes, Dialects& dialects, FileReport& report) {
  DialectReader(dialects, report).read(bytes);
}

}  // namespace idngate
