#pragma once

#include <optional>

#include "core/table/table.hpp"
#include "core/table/variants/settings.hpp"

namespace idngate::table {

/// The disposition of a variant label in a zone. The name lasts as long as the table.
struct VariantDisposition {
  Disposition kind;
  std::string_view name;
};

/// Whether a variant under an LGR may have code points that the LGR lists only as targets of mappings.
enum class Repertoire { binds, may_be_left };

/// All permutations of a label (RFC 7940 section 8.2) as the paths through a small graph: each edge is one
/// entry or one of its variants. Its size grows with the label, not with the number of variants.
class VariantGraph {
 public:
  struct Edge {
    std::size_t to;
    std::u32string text;
    TypeSet types;
    std::u32string decomposed;  ///< Under IDNA2003 only.
  };

  /// A code point that the table does not take stands for itself, so that a name which was sold under an
  /// older table keeps its variants.
  VariantGraph(const Table& table, const VariantSettings& settings, std::u32string_view label);

  const Table& table() const { return table_; }
  const VariantSettings& settings() const { return settings_; }
  std::u32string_view label() const { return label_; }

  /// Paths run from vertex 0 to the last one. Edges lead forward, with the unchanged text first.
  std::size_t last_vertex() const { return edges_.size() - 1; }
  const std::vector<Edge>& edges_from(std::size_t vertex) const { return edges_[vertex]; }

  /// What the zone's mode makes of an action's disposition.
  VariantDisposition in_zone(const Outcome& outcome) const;

  /// Whether `other`, a valid label, is a variant, by aligning it with the graph. Of several derivations
  /// the strictest counts. A label is not its own variant.
  std::optional<VariantDisposition> disposition_of(std::u32string_view other,
                                                   Repertoire repertoire = Repertoire::binds) const;

 private:
  void add_edges(const Entry& entry, Span span, std::size_t from, std::size_t to, Matcher& matcher);
  void add_edge(std::size_t from, std::size_t to, std::u32string_view text, TypeSet types);
  bool can_be_in_a_label(std::u32string_view text) const;
  bool drop_dead_ends();

  const Table& table_;
  const VariantSettings& settings_;
  Label label_;
  std::vector<std::vector<Edge>> edges_;
};

}  // namespace idngate::table
