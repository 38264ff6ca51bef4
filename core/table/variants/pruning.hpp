#pragma once

#include "core/table/variants/graph.hpp"

namespace idngate::table {

/// Tells from the start of a variant whether it is worth finishing. It may say yes in vain, and never says
/// no to a start that leads to a wanted variant.
class Pruner {
 public:
  /// An empty `wanted` stands for every disposition but "invalid".
  Pruner(const VariantGraph& graph, std::string_view wanted);

  /// `start` was spelled, with `types`, on the way to `vertex`. Its last `fresh` code points are new.
  bool is_promising(std::size_t vertex, std::u32string_view start, std::size_t fresh, TypeSet types);

 private:
  /// What all paths from a vertex to the end have in common.
  struct Suffixes {
    std::vector<TypeSet> type_sets;   ///< Each that some path records. Empty if there are too many.
    std::vector<ClassBits> surely;    ///< For each next place, the classes that all its code points are in.
    std::vector<ClassBits> possibly;  ///< Likewise, the classes that any is in.
    bool may_continue = false;        ///< Some path has more places than these.
  };

  enum class Truth : std::uint8_t { unasked, no, maybe, yes };
  class PrefixMatcher;

  void summarize_suffixes(std::size_t vertex);
  bool may_be_in_repertoire(std::u32string_view start, std::size_t at, PrefixMatcher& matcher) const;
  bool may_be_wanted(TypeSet types, PrefixMatcher* matcher);

  const VariantGraph& graph_;
  std::vector<Suffixes> suffixes_;
  std::vector<bool> is_wanted_;  ///< One an outcome.
  std::vector<Truth> truths_;    ///< Of each outcome's rule, for the current start.
  bool is_text_final_ = true;    ///< False if normalization may still change what was spelled.
};

}  // namespace idngate::table
