#include "core/table/write_lgr.hpp"

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/base/xml.hpp"
#include "core/table/read/lgr_syntax.hpp"

namespace idngate::table {
namespace {

std::string attribute(std::string_view name, std::string_view value) {
  return concat(' ', name, "=\"", xml::escape(value), '"');
}

std::string cp_attribute(std::u32string_view text) {
  std::vector<std::string> digits;
  for (const char32_t code_point : text) digits.push_back(hex(code_point));
  return attribute("cp", join(digits, " "));
}

std::string condition_attribute(const Definition& definition, Condition condition, std::string_view name) {
  return condition
             ? attribute(concat(condition.negated ? "not-" : "", name), definition.rules[condition.rule].name)
             : "";
}

std::string class_element(const CharClass& members, const std::string& count) {
  if (!members.property.empty())
    return concat("<class", attribute("property", members.property), count, "/>");
  if (members.ranges.empty()) return concat("<class from-tag=\"nothing\"", count, "/>");
  const auto [first, last] = members.ranges.front();
  if (members.ranges.size() == 1 && first == last)
    return concat("<char", cp_attribute({&first, 1}), count, "/>");
  std::vector<std::string> items;
  for (auto [from, to] : members.ranges) {
    // A complement can begin or end among the surrogates, which an LGR may not name.
    if (!is_scalar_value(from)) from = 0xE000;
    if (!is_scalar_value(to)) to = 0xD7FF;
    if (from <= to) items.push_back(from == to ? hex(from) : concat(hex(from), '-', hex(to)));
  }
  return concat("<class", count, '>', join(items, " "), "</class>");
}

class OperatorWriter {
 public:
  explicit OperatorWriter(const Definition& definition) : definition_(definition) {}

  /// A sequence needs no element of its own inside a rule or a look-around.
  std::string contents(Id id, std::size_t depth) const {
    const Node& node = definition_.nodes[id];
    return node.op == Operator::sequence ? children(node, depth) : element(id, depth);
  }

 private:
  std::string children(const Node& node, std::size_t depth) const {
    std::string out;
    for (const Id child : node.children) out += element(child, depth);
    return out;
  }

  std::string element(Id id, std::size_t depth, const std::string& count = "") const {
    const Node& node = definition_.nodes[id];
    const std::string indent(2 * depth, ' ');
    const auto line = [&](const auto&... parts) { return concat(indent, parts..., '\n'); };
    const auto group = [&](std::string_view name, const std::string& inner) {
      return line('<', name, count, '>') + inner + line("</", name, '>');
    };
    switch (node.op) {
      case Operator::any:
        return line("<any", count, "/>");
      case Operator::start:
        return line("<start/>");
      case Operator::end:
        return line("<end/>");
      case Operator::anchor:
        return line("<anchor/>");
      case Operator::in_class:
        return line(class_element(definition_.classes[node.operand], count));
      case Operator::reference:
        return line("<rule", attribute("by-ref", definition_.rules[node.operand].name), count, "/>");
      case Operator::sequence:
        return group("rule", children(node, depth + 1));
      case Operator::choice:
        return group("choice", children(node, depth + 1));
      case Operator::look_behind:
        return group("look-behind", contents(node.children[0], depth + 1));
      case Operator::look_ahead:
        return group("look-ahead", contents(node.children[0], depth + 1));
      case Operator::repeat:
        break;
    }
    if (!count.empty()) return group("rule", element(id, depth + 1));
    const std::string most = node.max == Node::unbounded ? "+" : concat(':', node.max);
    return element(node.children[0], depth,
                   attribute("count", concat(node.min, node.min == node.max ? "" : most)));
  }

  const Definition& definition_;
};

void write_meta(const Definition& definition, const LgrMeta& meta, std::string& out) {
  const auto item = [&](std::string_view name, std::string_view text, std::string_view attributes = "") {
    append(out, "    <", name, attributes, '>', xml::escape(text), "</", name, ">\n");
  };
  item("version", meta.version);
  for (const std::string& language : definition.languages) item("language", language);
  if (!meta.scope.empty()) item("scope", meta.scope, " type=\"domain\"");
  if (definition.first_day != Day::earliest) item("validity-start", to_string(definition.first_day));
  if (definition.last_day != Day::latest) item("validity-end", to_string(definition.last_day));
  item("unicode-version", unicode_version() + ".0");
  item("description", meta.description, " type=\"text/plain\"");
}

void write_entry(const Definition& definition, const Entry& entry, std::string& out) {
  append(out, "    <char", cp_attribute(entry.text), write_context(definition, entry.context));
  if (entry.text.size() == 1 && !character_name(entry.text[0]).empty())
    out += attribute("comment", character_name(entry.text[0]));
  out += entry.variants.empty() ? "/>\n" : ">\n";
  for (const Variant& variant : entry.variants) {
    append(out, "      <var", cp_attribute(variant.text),
           variant.type == no_id ? "" : attribute("type", definition.types[variant.type]),
           write_context(definition, variant.context), "/>\n");
  }
  if (!entry.variants.empty()) out += "    </char>\n";
}

void write_rules(const Definition& definition, std::string& out) {
  // A rule must follow the rules that it refers to, as its nodes do.
  std::vector<Rule> rules = definition.rules;
  std::ranges::sort(rules, {}, &Rule::root);
  for (const Rule& rule : rules) {
    append(out, "    <rule", attribute("name", rule.name),
           rule.comment.empty() ? "" : attribute("comment", rule.comment), ">\n",
           write_rule_body(definition, rule), "    </rule>\n");
  }
  for (const Action& action : definition.actions) append(out, "    ", write_action(definition, action), '\n');
}

}  // namespace

std::string write_context(const Definition& definition, Condition context) {
  return condition_attribute(definition, context, "when");
}

std::string write_rule_body(const Definition& definition, const Rule& rule) {
  return OperatorWriter(definition).contents(rule.root, 3);
}

std::string write_action(const Definition& definition, const Action& action) {
  constexpr std::array triggers = {"", "any-variant", "all-variants", "only-variants"};
  std::vector<std::string_view> types;
  for (const Id type : action.types) types.emplace_back(definition.types[type]);
  return concat(
      "<action", attribute("disp", action.disposition),
      condition_attribute(definition, action.match, "match"),
      types.empty() ? "" : attribute(triggers.at(static_cast<std::size_t>(action.trigger)), join(types, " ")),
      "/>");
}

std::string write_lgr(const Definition& definition, const LgrMeta& meta) {
  std::string out = concat("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<lgr",
                           attribute("xmlns", lgr::xml_namespace), ">\n  <meta>\n");
  write_meta(definition, meta, out);
  out += "  </meta>\n  <data>\n";
  for (const Entry& entry : definition.entries) write_entry(definition, entry, out);
  out += "  </data>\n  <rules>\n";
  write_rules(definition, out);
  return out + "  </rules>\n</lgr>\n";
}

}  // namespace idngate::table
