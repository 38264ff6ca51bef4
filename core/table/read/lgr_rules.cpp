#include "core/table/read/lgr_rules.hpp"

#include "core/base/text.hpp"

namespace idngate::table::lgr {
namespace {

// RFC 7940 section 6.3.3: "n", "n+" or "n:m"
Node parse_count(const xml::Element& element, std::string_view count) {
  const std::size_t split_at = count.find_first_of("+:");
  const auto min = parse_number<std::uint32_t>(count.substr(0, split_at));
  std::optional<std::uint32_t> max = min;
  if (split_at != std::string_view::npos && count.substr(split_at) == "+") {
    max = Node::unbounded;
  } else if (split_at != std::string_view::npos) {
    max = count[split_at] == ':' ? parse_number<std::uint32_t>(count.substr(split_at + 1)) : std::nullopt;
  }
  if (!min || !max || *max < *min || *max == 0) {
    fail(element, concat("has the count ", quote(count), ", not one like \"2\", \"0+\" or \"1:3\""));
  }
  return {.op = Operator::repeat, .min = *min, .max = *max};
}

}  // namespace

Condition RuleReader::context_of(const xml::Element& element) {
  const auto named = condition_of(element, "when", "not-when");
  return named ? Condition{rule_named(named->rule, element.line), named->negated} : Condition();
}

void RuleReader::read(const xml::Element& rules) {
  expect(rules, Content::elements, {});
  for (const xml::Element& element : rules.children) {
    report_.attempt([&] {
      if (element.name == "rule") return define_rule(element);
      if (element.name == "action") return read_action(element);
      if (!ClassReader::is_class(element)) fail_unexpected(element);
      classes_.define(element, report_);
    });
  }
}

void RuleReader::report_undefined_rules() {
  for (const Rule& rule : definition_.rules) {
    if (rule.root == no_id)
      report_.error(rule.line, concat("the rule ", quote(rule.name), " is not defined"));
  }
}

Id RuleReader::rule_named(std::string_view name, std::size_t line) {
  const auto [found, is_new] = rule_ids_.try_emplace(std::string(name), definition_.rules.size());
  if (is_new) definition_.rules.push_back({.name = found->first, .line = line});
  return found->second;
}

// RFC 7940 section 6.3.4. Demanding the definition first rules out circles.
Id RuleReader::defined_rule(std::string_view name, const xml::Element& element) const {
  const auto found = rule_ids_.find(name);
  if (found == rule_ids_.end() || definition_.rules[found->second].root == no_id) {
    fail(element,
         concat("refers to the rule ", quote(name), ", which is undefined, circular, or defined only later"));
  }
  return found->second;
}

void RuleReader::define_rule(const xml::Element& element) {
  const Id id = rule_named(required(element, "name"), element.line);
  Rule& rule = definition_.rules[id];
  if (rule.root != no_id) fail(element, concat("defines the rule ", quote(rule.name), " a second time"));
  rule.line = element.line;
  rule.comment = element.attribute("comment").value_or("");
  const bool is_read = report_.attempt([&] {
    expect(element, Content::elements, {"name"});
    rule.root = read_group(Operator::sequence, element);
    const Contents& contents = contents_[rule.root];
    if (contents.has_look_around && !contents.has_anchor)
      fail(element, "has look-behind or look-ahead, and no anchor");
  });
  // An empty stand-in, so that the rule's users do not fail too.
  if (!is_read) rule.root = add({Operator::sequence}, element);
}

void RuleReader::read_action(const xml::Element& element) {
  expect(element, Content::none,
         {"disp", "match", "not-match", "any-variant", "all-variants", "only-variants"});
  Action action{std::string(required(element, "disp"))};
  if (split_words(action.disposition).size() != 1) fail(element, "needs one word as its disp");
  if (const auto named = condition_of(element, "match", "not-match")) {
    action.match = {defined_rule(named->rule, element), named->negated};
    if (contents_[definition_.rules[action.match.rule].root].has_anchor) {
      fail(element,
           concat("uses the rule ", quote(named->rule), ", whose anchor works only in when and not-when"));
    }
  }
  for (const auto& [attribute, trigger] : {std::pair{"any-variant", Trigger::any_variant},
                                           {"all-variants", Trigger::all_variants},
                                           {"only-variants", Trigger::only_variants}}) {
    const auto types = element.attribute(attribute);
    if (!types) continue;
    if (action.trigger != Trigger::always)
      fail(element, "can have only one of any-variant, all-variants and only-variants");
    action.trigger = trigger;
    for (const std::string_view type : split_words(*types))
      action.types.push_back(type_named(definition_, type, element));
    if (action.types.empty()) fail(element, concat("names no type in ", attribute));
  }
  types_in_actions_.insert(action.types.begin(), action.types.end());
  if (types_in_actions_.size() > max_types_in_actions) {
    fail(element, concat("brings the variant types that actions name to more than ", max_types_in_actions));
  }
  if (definition_.actions.size() == max_actions)
    fail(element, concat("brings the actions to more than ", max_actions));
  definition_.actions.push_back(std::move(action));
}

Id RuleReader::read_operator(const xml::Element& element) {
  const Id once = read_uncounted(element);
  const auto count = element.attribute("count");
  if (!count) return once;
  Node repeat = parse_count(element, trim(*count));
  if (const Contents& contents = contents_[once]; contents.has_position) {
    // RFC 7940 section 6.3.3 forbids it. But ICANN's Arabic LGR of 2022 has one, and "once or more" is plain.
    if (element.name != "choice" || repeat.min != 1 || contents.has_anchor || contents.has_look_around)
      fail(element, "cannot have a count, because it holds start, end, anchor or a look-around");
    report_.warning(element.line,
                    "RFC 7940 allows no count on a choice that holds start or end; it is read as written");
  }
  repeat.children = {once};
  return add(std::move(repeat), element);
}

/// One match operator of RFC 7940 section 6.3, apart from its `count`.
Id RuleReader::read_uncounted(const xml::Element& element) {
  const std::string_view name = element.name;
  if (ClassReader::is_class(element))
    return add({Operator::in_class, classes_.use(element, report_, definition_.classes)}, element);
  for (const auto& [leaf, op] : {std::pair{"any", Operator::any},
                                 {"start", Operator::start},
                                 {"end", Operator::end},
                                 {"anchor", Operator::anchor}}) {
    if (name != leaf) continue;
    expect(element, Content::none, {"count"});
    return add({op}, element);
  }
  if (name == "char") {
    expect(element, Content::none, {"cp", "count"});
    Node literal{Operator::sequence};
    for (const char32_t code_point : code_points_of(element)) {
      literal.children.push_back(
          add({Operator::in_class, classes_.use(code_point, definition_.classes)}, element));
    }
    if (literal.children.empty()) fail(element, "needs a code point");
    return add(std::move(literal), element);
  }
  if (name == "rule" && element.attribute("by-ref")) {
    expect(element, Content::none, {"by-ref", "count"});
    return add({Operator::reference, defined_rule(required(element, "by-ref"), element)}, element);
  }
  if (name != "rule" && name != "choice" && name != "look-behind" && name != "look-ahead")
    fail_unexpected(element);
  expect(element, Content::elements, {"count"});
  if (name == "choice" && element.children.empty()) fail(element, "needs alternatives");
  const Id group = read_group(name == "choice" ? Operator::choice : Operator::sequence, element);
  if (!name.starts_with("look")) return group;
  if (contents_[group].has_anchor) fail(element, "cannot hold an anchor");
  return add({name == "look-behind" ? Operator::look_behind : Operator::look_ahead, no_id, {group}}, element);
}

Id RuleReader::read_group(Operator op, const xml::Element& element) {
  Node group{op};
  for (const xml::Element& child : element.children) group.children.push_back(read_operator(child));
  return add(std::move(group), element);
}

Id RuleReader::add(Node node, const xml::Element& element) {
  const bool is_group = node.op == Operator::sequence || node.op == Operator::choice;
  if (is_group && node.children.size() == 1) return node.children.front();

  Contents contents{.has_anchor = node.op == Operator::anchor,
                    .has_look_around = node.op == Operator::look_behind || node.op == Operator::look_ahead};
  contents.has_position = contents.has_anchor || contents.has_look_around || node.op == Operator::start ||
                          node.op == Operator::end;
  const auto include = [&](Id part) {
    contents.depth = std::max(contents.depth, contents_[part].depth + 1);
    contents.has_position |= contents_[part].has_position;
    contents.has_anchor |= contents_[part].has_anchor;
    contents.has_look_around |= contents_[part].has_look_around;
  };
  std::ranges::for_each(node.children, include);
  if (node.op == Operator::reference) include(definition_.rules[node.operand].root);
  if (contents.depth > max_rule_depth)
    fail(element, concat("nests rules more than ", max_rule_depth, " deep"));
  if (contents_.size() == max_nodes)
    fail(element, concat("brings the match operators to more than ", max_nodes));
  contents_.push_back(contents);
  definition_.nodes.push_back(std::move(node));
  return static_cast<Id>(definition_.nodes.size() - 1);
}

}  // namespace idngate::table::lgr
