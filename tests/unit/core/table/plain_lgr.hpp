#pragma once

#include <map>
#include <set>

#include "core/idna/mapping.hpp"
#include "core/idna/protocol.hpp"
#include "core/table/rules.hpp"
#include "core/table/variants/settings.hpp"

namespace idngate::test {

/// RFC 7940 section 8 in the most direct way, however slow, to check the engine against.
class PlainLgr {
 public:
  PlainLgr(const table::Definition& table, IdnaVersion version) : table_(table), version_(version) {}

  bool is_eligible(std::u32string_view label) const {
    Derivation own;
    if (!partition(label, own)) return false;
    const std::string disposition = disposition_of(label, own);
    return disposition != "invalid" && disposition != "blocked";
  }

  /// Every permutation is spelled out.
  std::map<std::u32string, std::string> variants(std::u32string_view label) const {
    const std::vector<std::string> strict_first = {"blocked", "allocatable", "activated", "valid"};
    std::vector<Derivation> all;
    permute(label, 0, {}, all);
    std::map<std::u32string, std::string> found;
    for (const Derivation& derivation : all) {
      const std::u32string text =
          version_ == IdnaVersion::idna2003 ? idna::map_label(version_, derivation.text) : derivation.text;
      Derivation unused;
      if (text == label || !idna::to_valid_ace(version_, text) ||
          (table_.variants_stay_in_repertoire && !partition(text, unused)))
        continue;
      const std::string disposition = disposition_of(text, derivation);
      if (disposition == "invalid") continue;
      std::string& known = found[text];
      if (std::ranges::find(strict_first, disposition) < std::ranges::find(strict_first, known))
        known = disposition;
    }
    return found;
  }

  /// Whether a mapping turns that piece of the label into `target`.
  bool maps(std::u32string_view label, table::Span piece, std::u32string_view target) const {
    for (const table::Entry& entry : table_.entries) {
      if (entry.text != label.substr(piece.begin, piece.end - piece.begin)) continue;
      for (const table::Variant& variant : entry.variants) {
        if (variant.text == target && holds(variant.context, label, piece)) return true;
      }
    }
    return false;
  }

 private:
  using Ends = std::set<std::size_t>;
  using Operator = table::Operator;

  struct Derivation {
    std::u32string text;
    std::set<std::string_view> types;
    bool is_all_mapped = true;
  };

  Ends step(table::Id id, std::u32string_view label, const Ends& starts, table::Span anchor) const {
    Ends ends;
    for (const std::size_t start : starts) ends.merge(ends_of(table_.nodes[id], label, start, anchor));
    return ends;
  }

  static Ends all_positions(std::u32string_view label) {
    Ends positions;
    while (positions.size() <= label.size()) positions.insert(positions.size());
    return positions;
  }

  Ends ends_of(const table::Node& node, std::u32string_view label, std::size_t at, table::Span anchor) const {
    const auto only_if = [](bool holds, std::size_t end) { return holds ? Ends{end} : Ends(); };
    const auto holds_next = [&](const table::CharClass::Range& range) {
      return range.first <= label[at] && label[at] <= range.last;
    };
    Ends ends;
    Ends reached{at};
    switch (node.op) {
      case Operator::any:
        return only_if(at < label.size(), at + 1);
      case Operator::in_class:
        return only_if(
            at < label.size() && std::ranges::any_of(table_.classes[node.operand].ranges, holds_next),
            at + 1);
      case Operator::start:
        return only_if(at == 0, at);
      case Operator::end:
        return only_if(at == label.size(), at);
      case Operator::anchor:
        return only_if(at == anchor.begin, anchor.end);
      case Operator::look_behind:
        return only_if(step(node.children[0], label, all_positions(label), anchor).contains(at), at);
      case Operator::look_ahead:
        return only_if(!step(node.children[0], label, {at}, anchor).empty(), at);
      case Operator::reference:
        return step(table_.rules[node.operand].root, label, {at}, anchor);
      case Operator::sequence:
        for (const table::Id child : node.children) reached = step(child, label, reached, anchor);
        return reached;
      case Operator::choice:
        for (const table::Id child : node.children) ends.merge(step(child, label, {at}, anchor));
        return ends;
      case Operator::repeat:
        break;
    }
    for (std::size_t count = 0; count <= std::min<std::size_t>(node.max, node.min + label.size()); ++count) {
      if (count >= node.min) ends.insert(reached.begin(), reached.end());
      reached = step(node.children[0], label, reached, anchor);
    }
    return ends;
  }

  bool holds(table::Condition condition, std::u32string_view label, table::Span anchor = {}) const {
    return !condition ||
           step(table_.rules[condition.rule].root, label, all_positions(label), anchor).empty() ==
               condition.negated;
  }

  bool stands_at(const table::Entry& entry, std::u32string_view label, std::size_t at) const {
    return label.substr(at).starts_with(entry.text) &&
           holds(entry.context, label, {at, at + entry.text.size()});
  }

  /// `before` continued by each variant of the entry, the unchanged text first.
  std::vector<Derivation> continuations(const table::Entry& entry, std::u32string_view label, std::size_t at,
                                        const Derivation& before) const {
    std::vector<Derivation> found{{before.text + entry.text, before.types, false}};
    for (const table::Variant& variant : entry.variants) {
      if (!holds(variant.context, label, {at, at + entry.text.size()})) continue;
      Derivation& next = variant.text == entry.text ? found.front() : found.emplace_back();
      next = {before.text + variant.text, before.types, before.is_all_mapped};
      if (variant.type != table::no_id) next.types.insert(table_.types[variant.type]);
    }
    return found;
  }

  bool partition(std::u32string_view label, Derivation& own) const {
    while (own.text.size() < label.size()) {
      const table::Entry* longest = nullptr;
      for (const table::Entry& entry : table_.entries) {
        if (stands_at(entry, label, own.text.size()) &&
            (longest == nullptr || entry.text.size() > longest->text.size()))
          longest = &entry;
      }
      if (longest == nullptr) return false;
      own = continuations(*longest, label, own.text.size(), own).front();
    }
    return true;
  }

  void permute(std::u32string_view label, std::size_t at, const Derivation& so_far,
               std::vector<Derivation>& all) const {
    if (at == label.size()) return all.push_back(so_far);
    for (const table::Entry& entry : table_.entries) {
      if (!stands_at(entry, label, at)) continue;
      for (const Derivation& next : continuations(entry, label, at, so_far))
        permute(label, at + entry.text.size(), next, all);
    }
  }

  std::string disposition_of(std::u32string_view label, const Derivation& derivation) const {
    for (const table::Action& action : table_.actions) {
      const auto named = std::ranges::count_if(derivation.types, [&](std::string_view type) {
        return std::ranges::any_of(action.types, [&](table::Id id) { return table_.types[id] == type; });
      });
      const bool are_all_named = named > 0 && named == std::ssize(derivation.types);
      const std::array by_trigger = {true, named > 0, are_all_named,
                                     are_all_named && derivation.is_all_mapped};
      if (by_trigger.at(static_cast<std::size_t>(action.trigger)) && holds(action.match, label))
        return action.disposition;
    }
    for (const char* type : {"invalid", "blocked", "allocatable", "activated"}) {
      if (derivation.types.contains(type)) return type;
    }
    return "valid";
  }

  const table::Definition& table_;
  IdnaVersion version_;
};

}  // namespace idngate::test
