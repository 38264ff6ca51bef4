#include "core/table/variants/outlook.hpp"

#include "core/idna/properties.hpp"
#include "core/idna/protocol.hpp"

namespace idngate::table {
namespace {

constexpr std::size_t max_type_sets = 256;

// A context seldom looks further ahead than this, so older code points are not examined again.
constexpr std::size_t context_reach = 2;

}  // namespace

/// Matches rules against a start and what is known of its future.
class Outlook::Guess {
 public:
  Guess(const Table& table, std::u32string_view start, const Future& future)
      : sure_(table.rules(), subject(table, start, future, Subject::Doubt::against)),
        possible_(table.rules(), subject(table, start, future, Subject::Doubt::in_favour)) {}

  Truth of(Condition condition, Span anchor = {}) {
    if (!condition) return Truth::yes;
    if (!possible_.matches(condition.rule, anchor)) return condition.negated ? Truth::yes : Truth::no;
    if (!sure_.matches(condition.rule, anchor)) return Truth::maybe;
    return condition.negated ? Truth::no : Truth::yes;
  }

 private:
  Subject subject(const Table& table, std::u32string_view start, const Future& future, Subject::Doubt doubt) {
    const bool is_sure = doubt == Subject::Doubt::against;
    auto& classes = is_sure ? sure_classes_ : possible_classes_;
    const std::vector<ClassBits>& rest = is_sure ? future.surely : future.possibly;
    auto* end =
        std::ranges::transform(start, classes.begin(), [&](char32_t c) { return table.classes_of(c); }).out;
    return {start, {classes.begin(), std::ranges::copy(rest, end).out}, future.may_continue, doubt};
  }

  std::array<ClassBits, max_label_length> sure_classes_;
  std::array<ClassBits, max_label_length> possible_classes_;
  Matcher sure_;
  Matcher possible_;
};

Outlook::Outlook(const VariantGraph& graph, std::string_view wanted)
    : graph_(graph), futures_(graph.last_vertex() + 1) {
  for (const Outcome& outcome : graph.table().actions().outcomes()) {
    const VariantDisposition disposition = graph.in_zone(outcome);
    is_wanted_.push_back(disposition.kind != Disposition::invalid &&
                         (wanted.empty() || wanted == disposition.name));
  }
  futures_.back().type_sets = {0};
  for (std::size_t vertex = graph.last_vertex(); vertex-- > 0;) work_out_future(vertex);
}

void Outlook::work_out_future(std::size_t vertex) {
  Future& future = futures_[vertex];
  bool is_first = true;
  bool are_types_known = true;
  for (const VariantGraph::Edge& edge : graph_.edges_from(vertex)) {
    const Future& later = futures_[edge.to];
    are_types_known = are_types_known && !later.type_sets.empty();
    for (const TypeSet types : later.type_sets) future.type_sets.push_back(types | edge.types);

    const std::size_t length = edge.text.size() + later.surely.size();
    if (is_first) {
      future.surely.assign(length, ~ClassBits{0});
      future.possibly.assign(length, 0);
    }
    future.may_continue |= later.may_continue || length != future.surely.size();
    future.surely.resize(std::min(length, future.surely.size()));
    future.possibly.resize(future.surely.size());
    for (std::size_t i = 0; i < future.surely.size(); ++i) {
      const bool is_own = i < edge.text.size();
      const ClassBits own = is_own ? graph_.table().classes_of(edge.text[i]) : 0;
      future.surely[i] &= is_own ? own : later.surely[i - edge.text.size()];
      future.possibly[i] |= is_own ? own : later.possibly[i - edge.text.size()];
    }
    is_first = false;

    const bool joins_what_precedes =
        !edge.text.empty() &&
        idna::Traits::of(edge.text[0]).has(idna::Traits::may_compose | idna::Traits::reorders);
    if (joins_what_precedes && graph_.settings().idna == IdnaVersion::idna2003) is_text_final_ = false;
  }
  std::ranges::sort(future.type_sets);
  future.type_sets.erase(std::unique(future.type_sets.begin(), future.type_sets.end()),
                         future.type_sets.end());
  if (!are_types_known || future.type_sets.size() > max_type_sets) future.type_sets.clear();
}

bool Outlook::is_promising(std::size_t vertex, std::u32string_view start, std::size_t fresh, TypeSet types) {
  const Future& future = futures_[vertex];
  const auto some_future_is_wanted = [&](Guess* guess) {
    return future.type_sets.empty() || std::ranges::any_of(future.type_sets, [&](TypeSet later) {
             return may_be_wanted(types | later, guess);
           });
  };
  if (!some_future_is_wanted(nullptr)) return false;
  if (!is_text_final_) return true;
  if (start.size() + future.surely.size() > max_label_length) return false;
  if (idna::mixes_directions(graph_.settings().idna, start)) return false;

  Guess guess(graph_.table(), start, future);
  if (graph_.table().definition().variants_stay_in_repertoire) {
    for (std::size_t at = start.size() - std::min(start.size(), fresh + context_reach); at < start.size();
         ++at) {
      if (!may_be_in_repertoire(start, at, guess)) return false;
    }
  }
  truths_.assign(is_wanted_.size(), Truth::unasked);
  return some_future_is_wanted(&guess);
}

/// Whether some entry can still cover the code point at `at`.
bool Outlook::may_be_in_repertoire(std::u32string_view start, std::size_t at, Guess& guess) const {
  const std::size_t earliest = graph_.table().is_in_a_sequence(start[at]) ? 0 : at;
  for (std::size_t begin = at + 1; begin-- > earliest;) {
    for (const Entry& entry : graph_.table().entries_from(start[begin])) {
      const std::size_t end = begin + entry.text.size();
      if (end <= at || !entry.text.starts_with(start.substr(begin, entry.text.size()))) continue;
      if (end > start.size() || guess.of(entry.context, {begin, end}) != Truth::no) return true;
    }
  }
  return false;
}

/// Whether the first action that a label with these types triggers can be a wanted one.
bool Outlook::may_be_wanted(TypeSet types, Guess* guess) {
  const std::vector<Outcome>& outcomes = graph_.table().actions().outcomes();
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    if (!outcomes[i].fits(types)) continue;
    Truth truth = outcomes[i].match ? Truth::maybe : Truth::yes;
    if (truth == Truth::maybe && guess != nullptr) {
      if (truths_[i] == Truth::unasked) truths_[i] = guess->of(outcomes[i].match);
      truth = truths_[i];
    }
    if (truth != Truth::no && is_wanted_[i]) return true;
    if (truth == Truth::yes) return false;
  }
  return false;
}

}  // namespace idngate::table
