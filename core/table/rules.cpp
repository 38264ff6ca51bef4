#include "core/table/rules.hpp"

#include <algorithm>
#include <bit>

#include "core/idna/label.hpp"

namespace idngate::table {
namespace {

constexpr std::size_t position_count = max_label_length + 1;
constexpr std::size_t indexed_classes = 64;

// Below this many steps, matching again is cheaper than looking the result up.
constexpr std::size_t memoize_above = 512;

bool reads_one_code_point(const Node& node) {
  return node.op == Operator::any || node.op == Operator::in_class;
}

std::size_t lowest(Positions positions) { return static_cast<std::size_t>(std::countr_zero(positions)); }

}  // namespace

RuleSet::RuleSet(const Definition& definition) : definition_(definition) {
  std::vector<std::size_t> costs;
  for (const Node& node : definition.nodes) {
    Plan plan{.needs = node.op == Operator::choice ? ~ClassBits{0} : 0,
              .has_anchor = node.op == Operator::anchor};
    std::size_t cost = 1;
    const auto include = [&](Id part) {
      plan.needs =
          node.op == Operator::choice ? plan.needs & plans_[part].needs : plan.needs | plans_[part].needs;
      plan.has_anchor |= plans_[part].has_anchor;
      cost += costs[part];
    };
    std::ranges::for_each(node.children, include);
    if (node.op == Operator::reference) include(definition.rules[node.operand].root);
    if (node.op == Operator::in_class && node.operand < indexed_classes) plan.needs = bit(node.operand);
    if (node.op == Operator::repeat) {
      if (node.min == 0) plan.needs = 0;
      if (!reads_one_code_point(definition.nodes[node.children[0]]))
        cost *= std::min<std::size_t>(node.max, position_count);
    }
    plan.is_memoized = cost > memoize_above;
    costs.push_back(plan.is_memoized ? memoize_above : cost);
    plans_.push_back(plan);
  }
}

bool RuleSet::is_in_class(Id id, char32_t code_point) const {
  const auto& ranges = definition_.classes[id].ranges;
  const auto range = std::ranges::lower_bound(ranges, code_point, {}, &CharClass::Range::last);
  return range != ranges.end() && range->first <= code_point;
}

ClassBits RuleSet::classes_of(char32_t code_point) const {
  ClassBits bits = 0;
  for (Id id = 0; id < std::min(definition_.classes.size(), indexed_classes); ++id) {
    if (is_in_class(id, code_point)) bits |= bit(id);
  }
  return bits;
}

Matcher::Matcher(const RuleSet& rules, const Subject& subject)
    : rules_(rules),
      subject_(subject),
      everywhere_(~Positions{0} >> (max_label_length - subject.classes.size())),
      open_end_(subject.may_continue && subject.doubt == Subject::Doubt::in_favour
                    ? bit(subject.classes.size())
                    : 0) {
  for (const ClassBits classes : subject.classes) present_ |= classes;
  if (open_end_ != 0) present_ = ~ClassBits{0};
}

std::size_t Matcher::match_start(Id rule) {
  std::size_t start = 0;
  while (start < subject_.text.size() && advance(rules_.definition_.rules[rule].root, bit(start)) == 0)
    ++start;
  return start;
}

/// The positions at which the node can end, if it begins at any of `from`.
Positions Matcher::advance(Id id, Positions from) {
  if (from == 0 || !is_possible(id)) return 0;
  return rules_.plans_[id].is_memoized ? recall(id, from) : apply(rules_.definition_.nodes[id], from);
}

Positions Matcher::apply(const Node& node, Positions from) {
  Positions to = 0;
  switch (node.op) {
    case Operator::any:
    case Operator::in_class:
      return step(from, members_of(node));
    case Operator::start:
      return from & 1;
    case Operator::end:
      return from & (subject_.may_continue ? open_end_ : bit(subject_.classes.size()));
    case Operator::anchor:
      return (from & bit(anchor_.begin)) != 0 ? bit(anchor_.end) : 0;
    case Operator::sequence:
      for (auto child = node.children.begin(); from != 0 && child != node.children.end(); ++child) {
        from = advance(*child, from);
      }
      return from;
    case Operator::choice:
      for (const Id child : node.children) to |= advance(child, from);
      return to;
    case Operator::repeat:
      return repeat(node, from);
    case Operator::look_behind:
      return from & advance(node.children[0], everywhere_);
    case Operator::look_ahead:
      for (; from != 0; from &= from - 1) {
        if (advance(node.children[0], bit(lowest(from))) != 0) to |= bit(lowest(from));
      }
      return to;
    case Operator::reference:
      return advance(rules_.definition_.rules[node.operand].root, from);
  }
  return 0;
}

Positions Matcher::recall(Id id, Positions from) {
  if (!memory_) memory_ = std::make_unique<std::unordered_map<std::uint64_t, Positions>>();
  const Span anchor = rules_.plans_[id].has_anchor ? anchor_ : Span();
  const std::uint64_t first_key =
      ((id * position_count + anchor.begin) * position_count + anchor.end) * position_count;
  Positions to = 0;
  for (; from != 0; from &= from - 1) {
    const std::uint64_t key = first_key + lowest(from);
    auto known = memory_->find(key);
    if (known == memory_->end()) {
      known = memory_->emplace(key, apply(rules_.definition_.nodes[id], bit(lowest(from)))).first;
    }
    to |= known->second;
  }
  return to;
}

Positions Matcher::repeat(const Node& node, Positions from) {
  const Id child = node.children[0];
  // Rounds beyond a label's length read nothing, so they change nothing.
  for (std::size_t round = 0; from != 0 && round < std::min<std::size_t>(node.min, position_count); ++round) {
    from = advance(child, from);
  }
  if (const Node& repeated = rules_.definition_.nodes[child];
      node.max == Node::unbounded && reads_one_code_point(repeated)) {
    // The carry of an addition runs through each stretch of members.
    const Positions members = members_of(repeated);
    return (((from & members) + members) ^ members) | from;
  }
  Positions reached = from;
  for (std::uint32_t round = node.min; from != 0 && round < node.max; ++round) {
    from = advance(child, from) & ~reached;
    reached |= from;
  }
  return reached;
}

/// The positions just before the code points that the node reads.
Positions Matcher::members_of(const Node& node) {
  if (node.op == Operator::any) return everywhere_ >> 1;
  const Id id = node.operand;
  Positions members = 0;
  if (id >= indexed_classes) {
    for (std::size_t i = 0; i < subject_.classes.size(); ++i) {
      const bool is_known = i < subject_.text.size();
      if (is_known ? rules_.is_in_class(id, subject_.text[i]) : subject_.doubt == Subject::Doubt::in_favour)
        members |= bit(i);
    }
    return members;
  }
  if ((located_ & bit(id)) == 0) {
    for (std::size_t i = 0; i < subject_.classes.size(); ++i)
      members |= ((subject_.classes[i] >> id) & 1) << i;
    locations_[id] = members;
    located_ |= bit(id);
  }
  return locations_[id];
}

}  // namespace idngate::table
