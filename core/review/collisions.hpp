#pragma once

#include "core/check/verdict.hpp"

namespace idngate::review {

/// Finds the names of a portfolio that collide.
class CollisionFinder {
 public:
  /// Refused names count too, if they are valid labels, because a portfolio's names are sold already.
  void add(const Verdict& verdict);

  /// Pairs of ACE names, each pair and the list sorted.
  std::vector<std::pair<std::string, std::string>> find();

 private:
  struct Name {
    const Zone* zone;
    collision::VariantKey key;
    std::string a_label;
    const ZoneTable* table;
  };

  std::vector<Name> names_;
};

}  // namespace idngate::review
