// An example: a table has the allocatable variant a -> b and the blocked variant a -> c, and a caller wants
// the allocatable variants of "aaaa".
//
// Going backwards through the graph, each vertex gets a summary of all suffixes from there: the sets of
// variant types that they record, and the classes that their code points are surely or possibly in. At the
// prefix "c", every suffix leaves "blocked" among the types, so the first action that fits is an unwanted
// one, and the 27 labels below it are never spelled. Rules are matched against the prefix and that summary
// twice, with doubts read against the rule and in its favour, which gives yes, no or maybe.

#include "core/table/variants/pruning.hpp"

#include "core/idna/properties.hpp"
#include "core/idna/protocol.hpp"

namespace idngate::table {
namespace {

constexpr std::size_t max_type_sets = 256;

// A context seldom looks further ahead than this, so older code points are not examined again.
constexpr std::size_t context_reach = 2;

}  // namespace

/// Matches rules against a start and what is known of the rest.
class Pruner::PrefixMatcher {
 public:
  PrefixMatcher(const Table& table, std::u32string_view start, const Suffixes& suffixes)
      : sure_(table.rules(), subject(table, start, suffixes, Subject::Doubt::against)),
        possible_(table.rules(), subject(table, start, suffixes, Subject::Doubt::in_favour)) {}

  Truth of(Condition condition, Span anchor = {}) {
    if (!condition) return Truth::yes;
    if (!possible_.matches(condition.rule, anchor)) return condition.negated ? Truth::yes : Truth::no;
    if (!sure_.matches(condition.rule, anchor)) return Truth::maybe;
    return condition.negated ? Truth::no : Truth::yes;
  }

 private:
  Subject subject(const Table& table, std::u32string_view start, const Suffixes& suffixes,
                  Subject::Doubt doubt) {
    const bool is_sure = doubt == Subject::Doubt::against;
    auto& classes = is_sure ? sure_classes_ : possible_classes_;
    const std::vector<ClassBits>& rest = is_sure ? suffixes.surely : suffixes.possibly;
    auto* end =
        std::ranges::transform(start, classes.begin(), [&](char32_t c) { return table.classes_of(c); }).out;
    return {start, {classes.begin(), std::ranges::copy(rest, end).out}, suffixes.may_continue, doubt};
  }

  std::array<ClassBits, max_label_length> sure_classes_;
  std::array<ClassBits, max_label_length> possible_classes_;
  Matcher sure_;
  Matcher possible_;
};

Pruner::Pruner(const VariantGraph& graph, std::string_view wanted)
    : graph_(graph), suffixes_(graph.last_vertex() + 1) {
  for (const Outcome& outcome : graph.table().actions().outcomes()) {
    const VariantDisposition disposition = graph.in_zone(outcome);
    is_wanted_.push_back(disposition.kind != Disposition::invalid &&
                         (wanted.empty() || wanted == disposition.name));
  }
  suffixes_.back().type_sets = {0};
  for (std::size_t vertex = graph.last_vertex(); vertex-- > 0;) summarize_suffixes(vertex);
}

/// Sums up all paths from a vertex to the end, from the summaries of the vertices that it leads to. If the
/// paths spell "ab" and "ac", then the first position surely has the classes of a, and the second surely
/// those that b and c share, and possibly those of either. Only the length of the shortest path is described.
void Pruner::summarize_suffixes(std::size_t vertex) {
  Suffixes& suffixes = suffixes_[vertex];
  bool is_first = true;
  bool are_types_known = true;
  for (const VariantGraph::Edge& edge : graph_.edges_from(vertex)) {
    const Suffixes& later = suffixes_[edge.to];
    are_types_known = are_types_known && !later.type_sets.empty();
    for (const TypeSet types : later.type_sets) suffixes.type_sets.push_back(types | edge.types);

    const std::size_t length = edge.text.size() + later.surely.size();
    if (is_first) {
      suffixes.surely.assign(length, ~ClassBits{0});
      suffixes.possibly.assign(length, 0);
    }
    suffixes.may_continue |= later.may_continue || length != suffixes.surely.size();
    suffixes.surely.resize(std::min(length, suffixes.surely.size()));
    suffixes.possibly.resize(suffixes.surely.size());
    for (std::size_t i = 0; i < suffixes.surely.size(); ++i) {
      const bool is_own = i < edge.text.size();
      const ClassBits own = is_own ? graph_.table().classes_of(edge.text[i]) : 0;
      suffixes.surely[i] &= is_own ? own : later.surely[i - edge.text.size()];
      suffixes.possibly[i] |= is_own ? own : later.possibly[i - edge.text.size()];
    }
    is_first = false;

    const bool joins_what_precedes =
        !edge.text.empty() &&
        idna::Traits::of(edge.text[0]).has(idna::Traits::may_compose | idna::Traits::reorders);
    if (joins_what_precedes && graph_.settings().idna == IdnaVersion::idna2003) is_text_final_ = false;
  }
  std::ranges::sort(suffixes.type_sets);
  suffixes.type_sets.erase(std::unique(suffixes.type_sets.begin(), suffixes.type_sets.end()),
                           suffixes.type_sets.end());
  if (!are_types_known || suffixes.type_sets.size() > max_type_sets) suffixes.type_sets.clear();
}

bool Pruner::is_promising(std::size_t vertex, std::u32string_view start, std::size_t fresh, TypeSet types) {
  const Suffixes& suffixes = suffixes_[vertex];
  const auto some_suffix_is_wanted = [&](PrefixMatcher* matcher) {
    return suffixes.type_sets.empty() || std::ranges::any_of(suffixes.type_sets, [&](TypeSet later) {
             return may_be_wanted(types | later, matcher);
           });
  };
  if (!some_suffix_is_wanted(nullptr)) return false;
  if (!is_text_final_) return true;
  if (start.size() + suffixes.surely.size() > max_label_length) return false;
  if (idna::mixes_directions(graph_.settings().idna, start)) return false;

  PrefixMatcher matcher(graph_.table(), start, suffixes);
  if (graph_.table().definition().variants_stay_in_repertoire) {
    for (std::size_t at = start.size() - std::min(start.size(), fresh + context_reach); at < start.size();
         ++at) {
      if (!may_be_in_repertoire(start, at, matcher)) return false;
    }
  }
  truths_.assign(is_wanted_.size(), Truth::unasked);
  return some_suffix_is_wanted(&matcher);
}

/// Whether some entry can still cover the code point at `at`.
bool Pruner::may_be_in_repertoire(std::u32string_view start, std::size_t at, PrefixMatcher& matcher) const {
  const std::size_t earliest = graph_.table().is_in_a_sequence(start[at]) ? 0 : at;
  for (std::size_t begin = at + 1; begin-- > earliest;) {
    for (const Entry& entry : graph_.table().entries_from(start[begin])) {
      const std::size_t end = begin + entry.text.size();
      if (end <= at || !entry.text.starts_with(start.substr(begin, entry.text.size()))) continue;
      if (end > start.size() || matcher.of(entry.context, {begin, end}) != Truth::no) return true;
    }
  }
  return false;
}

/// Whether the first action that a label with these types triggers can be a wanted one.
bool Pruner::may_be_wanted(TypeSet types, PrefixMatcher* matcher) {
  const std::vector<Outcome>& outcomes = graph_.table().actions().outcomes();
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    if (!outcomes[i].fits(types)) continue;
    Truth truth = outcomes[i].match ? Truth::maybe : Truth::yes;
    if (truth == Truth::maybe && matcher != nullptr) {
      if (truths_[i] == Truth::unasked) truths_[i] = matcher->of(outcomes[i].match);
      truth = truths_[i];
    }
    if (truth != Truth::no && is_wanted_[i]) return true;
    if (truth == Truth::yes) return false;
  }
  return false;
}

}  // namespace idngate::table
