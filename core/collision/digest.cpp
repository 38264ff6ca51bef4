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

std::span<const Mapping> mappings_from(std::u32string_view text, const Mappings& mappings) {
  return text.empty() ? mappings.insertions() : mappings.starting_with(text[0]);
}

bool has_free_reverse(const Mapping& mapping, const Mappings& mappings) {
  return std::ranges::any_of(mappings_from(mapping.to, mappings), [&](const Mapping& other) {
    return !other.context && other.from == mapping.to && other.to == mapping.from;
  });
}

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
    if ((mapping.context || mapping.to < mapping.from) && has_free_reverse(mapping, mappings)) continue;
    const bool is_turned = !mapping.context && mapping.to < mapping.from;
    lines.push_back(concat(to_utf8(is_turned ? mapping.to : mapping.from), '\t',
                           to_utf8(is_turned ? mapping.from : mapping.to), '\t',
                           conditions.describe(mapping.source->table->definition(), mapping.context)));
  }
  return digest_of_set(std::move(lines));
}

std::vector<const Mapping*> mappings_missing_in(const Mappings& other, const Mappings& own) {
  Conditions conditions;
  const auto context_of = [&](const Mapping& mapping) {
    return conditions.describe(mapping.source->table->definition(), mapping.context);
  };
  std::vector<const Mapping*> missing;
  for (const Mapping& mapping : own.all()) {
    const auto covers_it = [&](const Mapping& each) {
      return each.from == mapping.from && each.to == mapping.to &&
             (!each.context || context_of(each) == context_of(mapping));
    };
    if (std::ranges::none_of(mappings_from(mapping.from, other), covers_it) &&
        !has_free_reverse(mapping, other))
      missing.push_back(&mapping);
  }
  return missing;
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
