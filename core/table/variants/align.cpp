#include <bit>

#include "core/idna/normalize.hpp"
#include "core/idna/properties.hpp"
#include "core/table/variants/graph.hpp"

namespace idngate::table {
namespace {

// No published table comes near. One that is built to multiply states gets the safe answer, "blocked".
constexpr std::size_t max_states_at_vertex = 20'000;

/// How far one derivation has spelled the other label.
struct State {
  std::size_t next = 0;     ///< The first code point that is not spelled yet.
  std::uint64_t ahead = 0;  ///< Later marks that are spelled already: normalization may reorder marks.
  TypeSet types = 0;

  bool operator==(const State&) const = default;
  bool operator<(const State& other) const {
    return std::tie(next, ahead, types) < std::tie(other.next, other.ahead, other.types);
  }
};

bool spell_exactly(std::u32string_view piece, std::u32string_view target, State& state) {
  if (!target.substr(state.next).starts_with(piece)) return false;
  state.next += piece.size();
  return true;
}

/// Both texts are decomposed. A mark may pass marks of other combining classes (UAX 15, canonical ordering).
bool spell_equivalent(std::u32string_view piece, std::u32string_view target, State& state) {
  for (const char32_t c : piece) {
    const std::uint8_t own_class = idna::Traits::of(c).combining_class();
    std::size_t offset = 0;
    for (;; ++offset) {
      if (state.next + offset == target.size() || offset == 63) return false;
      if ((state.ahead & bit(offset)) != 0) continue;
      const std::uint8_t other_class = idna::Traits::of(target[state.next + offset]).combining_class();
      if (own_class == 0 || other_class == 0 || own_class == other_class) break;
    }
    if (target[state.next + offset] != c) return false;
    state.ahead |= bit(offset);
    const int done = std::countr_one(state.ahead);
    state.next += static_cast<std::size_t>(done);
    state.ahead >>= done;
  }
  return true;
}

/// The type sets of all derivations of `other`. Nothing if there are too many to tell.
std::optional<std::vector<TypeSet>> derivations(const VariantGraph& graph, std::u32string_view other) {
  const bool is_composed_later = graph.settings().idna == IdnaVersion::idna2003;
  const std::u32string target = is_composed_later ? idna::nfd(other) : std::u32string(other);

  // Each state waits at the vertex that it has reached. Few are alive at once, so one list serves.
  std::vector<std::pair<std::size_t, State>> waiting{{0, {}}};
  std::vector<State> here;
  for (std::size_t vertex = 0; vertex <= graph.last_vertex(); ++vertex) {
    here.clear();
    std::erase_if(waiting, [&](const auto& item) {
      if (item.first == vertex) here.push_back(item.second);
      return item.first == vertex;
    });
    std::sort(here.begin(), here.end());
    here.erase(std::unique(here.begin(), here.end()), here.end());
    if (here.size() * graph.edges_from(vertex).size() > max_states_at_vertex) return std::nullopt;
    for (const VariantGraph::Edge& edge : graph.edges_from(vertex)) {
      for (State state : here) {
        state.types |= edge.types;
        if (is_composed_later ? spell_equivalent(edge.decomposed, target, state)
                              : spell_exactly(edge.text, target, state)) {
          waiting.emplace_back(edge.to, state);
        }
      }
    }
  }
  std::vector<TypeSet> found;
  for (const State& state : here) {
    if (state.next == target.size()) found.push_back(state.types);
  }
  return found;
}

// RFC 7940 section 8.3, step 1
bool keeps_to_repertoire(const Table& table, std::u32string_view variant, Repertoire repertoire) {
  if (!table.definition().variants_stay_in_repertoire) return true;
  const Judgement judgement = table.judge(variant);
  if (repertoire == Repertoire::binds || judgement.misplaced != 0) return judgement.outcome != nullptr;
  for (std::size_t i = 0; i < variant.size(); ++i) {
    if ((judgement.unlisted & bit(i)) != 0 && table.is_in_a_sequence(variant[i])) return false;
  }
  return true;
}

}  // namespace

std::optional<VariantDisposition> VariantGraph::disposition_of(std::u32string_view other,
                                                               Repertoire repertoire) const {
  if (other == label_.view()) return std::nullopt;
  const std::optional<std::vector<TypeSet>> found = derivations(*this, other);
  if (!found) return VariantDisposition{Disposition::blocked, "blocked"};
  if (found->empty() || !keeps_to_repertoire(table_, other, repertoire)) return std::nullopt;

  ClassifiedLabel classified(table_, other);
  std::optional<VariantDisposition> strictest;
  for (const TypeSet types : *found) {
    const VariantDisposition derived = in_zone(table_.actions().decide(types, classified.matcher()));
    if (derived.kind != Disposition::invalid && (!strictest || derived.kind < strictest->kind))
      strictest = derived;
  }
  return strictest;
}

}  // namespace idngate::table
