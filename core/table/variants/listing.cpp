#include "core/table/variants/listing.hpp"

#include <unordered_set>

#include "core/base/yield.hpp"
#include "core/idna/normalize.hpp"
#include "core/idna/protocol.hpp"
#include "core/table/variants/pruning.hpp"

namespace idngate::table {
namespace {

// Work is counted in edges taken, not in time, so that every replica gives the same answer.
constexpr std::size_t base_work = 2000;
constexpr std::size_t work_per_variant = 40;
constexpr std::size_t work_of_a_candidate = 3;

/// A depth-first walk through the graph that turns back where the pruner sees no wanted variant.
class Walk {
 public:
  Walk(const VariantGraph& graph, std::size_t limit, std::string_view wanted)
      : graph_(graph),
        pruner_(graph, wanted),
        limit_(limit),
        wanted_(wanted),
        most_work_(base_work + limit * work_per_variant) {}

  VariantList run() {
    visit(0, 0, 0);
    return std::move(list_);
  }

 private:
  void visit(std::size_t vertex, std::size_t fresh, TypeSet types) {
    if (++visits_ % 64 == 0) yield_between_steps();
    if (++work_ > most_work_) list_.end = ListEnd::work;
    if (list_.end != ListEnd::complete || !pruner_.is_promising(vertex, text_, fresh, types)) return;
    if (vertex == graph_.last_vertex()) return consider_candidate();
    if (!is_first_visit(vertex, types)) return;
    for (const VariantGraph::Edge& edge : graph_.edges_from(vertex)) {
      text_ += edge.text;
      visit(edge.to, edge.text.size(), types | edge.types);
      text_.resize(text_.size() - edge.text.size());
    }
  }

  /// Sequences let many paths spell the same text: "ssss" splits in five ways.
  bool is_first_visit(std::size_t vertex, TypeSet types) {
    std::u32string state = text_;
    state +=
        {static_cast<char32_t>(vertex), static_cast<char32_t>(types), static_cast<char32_t>(types >> 32)};
    return visited_.insert(std::move(state)).second;
  }

  void consider_candidate() {
    work_ += work_of_a_candidate;
    const IdnaVersion version = graph_.settings().idna;
    const std::u32string label = version == IdnaVersion::idna2003 ? idna::nfc(text_) : text_;
    const std::optional<AceLabel> ace = idna::to_valid_ace(version, label);
    const std::optional<UnicodeVersion> unicode = graph_.settings().unicode;
    if (unicode && std::ranges::any_of(label, [&](char32_t c) { return is_later_than(*unicode, c); })) return;
    if (!ace || !considered_.insert(label).second) return;
    const std::optional<VariantDisposition> disposition = graph_.disposition_of(label);
    if (!disposition || (!wanted_.empty() && disposition->name != wanted_)) return;
    if (list_.variants.size() == limit_) {
      list_.end = ListEnd::limit;
    } else {
      list_.variants.push_back({std::string(ace->view()), label, *disposition});
    }
  }

  const VariantGraph& graph_;
  Pruner pruner_;
  std::size_t limit_;
  std::string_view wanted_;
  std::size_t most_work_;
  std::size_t work_ = 0;
  std::size_t visits_ = 0;
  std::u32string text_;
  std::unordered_set<std::u32string> visited_;
  std::unordered_set<std::u32string> considered_;
  VariantList list_;
};

}  // namespace

VariantList list_variants(const VariantGraph& graph, std::size_t limit, std::string_view wanted) {
  return Walk(graph, limit, wanted).run();
}

}  // namespace idngate::table
