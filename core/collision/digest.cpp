#include "core/collision/digest.hpp"

#include <map>

#include "core/base/digest.hpp"
#include "core/base/unicode.hpp"

namespace idngate::collision {
namespace {

using namespace table;

/// Describes conditions by the operators of their rules.
class Conditions {
 public:
  std::string describe(const Definition& table, Condition condition) {
    if (!condition) return {};
    return concat(condition.negated ? '-' : '+', digest_of_node(table, table.rules[condition.rule].root));
  }

 private:
  const std::string& digest_of_node(const Definition& table, Id id) {
    const Node& node = table.nodes[id];
    std::string& digest = known_[&node];
    if (!digest.empty()) return digest;
    if (node.op == Operator::reference) return digest = digest_of_node(table, table.rules[node.operand].root);
    std::string text = concat(static_cast<int>(node.op), ' ', node.min, ' ', node.max, ' ');
    if (node.op == Operator::in_class) {
      for (const auto [first, last] : table.classes[node.operand].ranges) append(text, first, '-', last, ' ');
    }
    for (const Id child : node.children) text += digest_of_node(table, child);
    return digest = digest_of(text);
  }

  std::map<const Node*, std::string> known_;
};

std::string digest_of_set(std::vector<std::string> lines) {
  std::ranges::sort(lines);
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  return digest_of(join(lines, "\n"));
}

}  // namespace

std::string digest_of_mappings(const Mappings& mappings) {
  Conditions conditions;
  std::vector<std::string> lines;
  for (const Mapping& mapping : mappings.all()) {
    const auto is_free_reverse = [&](const Mapping& other) {
      return !other.context && other.from == mapping.to && other.to == mapping.from;
    };
    if ((mapping.context || mapping.to < mapping.from) &&
        std::ranges::any_of(
            mapping.to.empty() ? mappings.insertions() : mappings.starting_with(mapping.to[0]),
            is_free_reverse))
      continue;
    const bool is_turned = !mapping.context && mapping.to < mapping.from;
    lines.push_back(concat(to_utf8(is_turned ? mapping.to : mapping.from), '\t',
                           to_utf8(is_turned ? mapping.from : mapping.to), '\t',
                           conditions.describe(mapping.source->table->definition(), mapping.context)));
  }
  return digest_of_set(std::move(lines));
}

std::string digest_of_variants(const Source& source) {
  const Definition& table = source.table->definition();
  Conditions conditions;
  std::vector<std::string> lines;
  bool has_variants = false;
  for (const Entry& entry : table.entries) {
    if (table.variants_stay_in_repertoire || entry.context || entry.text.size() != 1)
      lines.push_back(concat(notation(entry.text), conditions.describe(table, entry.context)));
    for (const Variant& variant : entry.variants) {
      if (!source.settings.keeps(table, entry, variant)) continue;
      has_variants |= variant.text != entry.text;
      lines.push_back(concat(notation(entry.text), '>', notation(variant.text), ' ',
                             table.type_name(variant.type), conditions.describe(table, variant.context)));
    }
  }
  // Actions count in their order, because they make some variants invalid.
  for (std::size_t i = 0; i < table.actions.size(); ++i) {
    const Action& action = table.actions[i];
    std::string& line = lines.emplace_back(
        concat("action ", i, action.disposition == "invalid" ? " invalid " : " ",
               static_cast<int>(action.trigger), conditions.describe(table, action.match)));
    for (const Id type : action.types) append(line, ' ', table.type_name(type));
  }
  return has_variants ? digest_of_set(std::move(lines)) : "";
}

}  // namespace idngate::collision
