#pragma once

#include "core/collision/alignment.hpp"
#include "core/collision/canonical.hpp"
#include "core/collision/keys.hpp"

namespace idngate::collision {

enum class Scope { zone, table };

/// A label, and the tables that count as its own. Those matter only in the scope `table`.
struct Party {
  enum class Tables {
    own,          ///< `table`, which may be null.
    all,          ///< For a held name whose table is gone.
    all_willing,  ///< Those that take the label. For a reserved one, which has no tag.
  };

  std::u32string_view label;
  const table::Table* table = nullptr;
  Tables tables = Tables::own;
};

/// Which labels of a zone, or of a set of zones, must not go to different holders. It is symmetric and not
/// transitive, and labels that collide have one key. Immutable.
class Relation {
 public:
  Relation(std::vector<Source> sources, IdnaVersion version, Scope scope,
           std::vector<std::shared_ptr<const CanonicalForms>> canonical = {});

  const KeyMaker& keys() const { return keys_; }

  /// Changes with anything that can change a collision.
  const std::string& digest() const { return digest_; }

  /// Each pair of pieces that can make two labels collide, without its context.
  std::vector<Equation> equations() const;

  /// Those of them that `other` may lack. Two labels that collide here and not there have a piece of one.
  std::vector<Equation> equations_beyond(const Relation& other) const;

  /// A label does not collide with itself.
  bool collide(const Party& one, const Party& other) const { return find(one, other, nullptr); }

  /// How they collide, or nothing. Where only a whole variant explains it, that is the one pair.
  std::vector<PiecePair> explain(const Party& one, const Party& other) const;

 private:
  bool find(const Party& one, const Party& other, std::vector<PiecePair>* pieces) const;
  const Source* deriving_source(const Party& origin, std::u32string_view variant) const;

  std::vector<Source> sources_;
  std::vector<std::shared_ptr<const CanonicalForms>> canonical_;
  IdnaVersion version_;
  Scope scope_;
  Mappings mappings_;       ///< Of all sources.
  Mappings lent_mappings_;  ///< In the scope `table`: of those that are not offered.
  KeyMaker keys_;
  std::string digest_;
};

}  // namespace idngate::collision
