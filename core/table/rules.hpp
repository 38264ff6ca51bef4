#pragma once

#include <array>
#include <memory>
#include <span>
#include <unordered_map>

#include "core/table/model.hpp"

namespace idngate::table {

/// A set of the 64 places before, between and after the code points of a label.
using Positions = std::uint64_t;

/// Which of a table's first 64 classes hold a code point. Later classes are searched when needed.
using ClassBits = std::uint64_t;

constexpr std::uint64_t bit(std::size_t index) { return std::uint64_t{1} << index; }

/// The code points [begin, end) of a label.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// A table's rules, prepared for matching.
class RuleSet {
 public:
  explicit RuleSet(const Definition& definition);

  ClassBits classes_of(char32_t code_point) const;

 private:
  friend class Matcher;

  struct Plan {
    ClassBits needs = 0;  ///< No label without a code point of each of these classes matches.
    bool has_anchor = false;
    bool is_memoized = false;
  };

  bool is_in_class(Id id, char32_t code_point) const;

  const Definition& definition_;
  std::vector<Plan> plans_;  ///< One a node.
};

/// What rules are matched against: a whole label, or the start of a variant that is still being built.
struct Subject {
  /// How to read what is not known: so that a match is sure, or so that it is not ruled out.
  enum class Doubt { against, in_favour };

  std::u32string_view text;
  std::span<const ClassBits> classes;  ///< One for each code point of `text`, then for further places.
  bool may_continue = false;
  Doubt doubt = Doubt::against;
};

/// Matches rules against one label. It moves all candidate positions at once, as the bits of a word, and
/// never backtracks. Costly operators remember their result for each start, so the time is polynomial
/// however repeats and references are nested.
class Matcher {
 public:
  Matcher(const RuleSet& rules, const Subject& subject);

  bool matches(Id rule, Span anchor = {}) {
    const Id root = rules_.definition_.rules[rule].root;
    anchor_ = anchor;
    return is_possible(root) && advance(root, everywhere_) != 0;
  }

  bool holds(Condition condition, Span anchor = {}) {
    return !condition || matches(condition.rule, anchor) != condition.negated;
  }

  /// Where the leftmost match begins. The rule has no anchor, and matches.
  std::size_t match_start(Id rule);

 private:
  bool is_possible(Id id) const { return (rules_.plans_[id].needs & ~present_) == 0; }
  Positions advance(Id id, Positions from);
  Positions apply(const Node& node, Positions from);
  Positions recall(Id id, Positions from);
  Positions repeat(const Node& node, Positions from);
  Positions step(Positions from, Positions members) const {
    return ((from & members) << 1) | (from & open_end_);
  }
  Positions members_of(const Node& node);

  const RuleSet& rules_;
  Subject subject_;
  Span anchor_;
  Positions everywhere_;
  Positions open_end_;  ///< The last position, if anything may be read there.
  ClassBits present_ = 0;
  ClassBits located_ = 0;
  std::array<Positions, 64> locations_;  ///< Filled for the classes in `located_`.
  std::unique_ptr<std::unordered_map<std::uint64_t, Positions>> memory_;
};

}  // namespace idngate::table
