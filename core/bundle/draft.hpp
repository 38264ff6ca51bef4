#pragma once

#include "core/bundle/holdings.hpp"

namespace idngate::bundle {

/// Holdings with further changes laid over them, so that one plan can build on another before either is
/// final.
class Draft final : public Holdings {
 public:
  explicit Draft(const Holdings& base, Time now = 0)
      : Holdings(base.policies()), base_(base), start_(base.position()), now_(now) {}

  /// Gives the change the next position. A name without an id gets that as its id, and as its bundle if it
  /// has none.
  void add(Change change);

  /// Adds a plan that was made on this draft as it is now, and updates the input labels of its bundles.
  void adopt(Changes plan);

  const Changes& changes() const& { return changes_; }
  Changes changes() && { return std::move(changes_); }

  bool is_of_a_store() const override { return base_.is_of_a_store(); }
  Position position() const override { return start_ + std::ssize(changes_); }
  std::optional<HeldName> find(std::string_view zone, std::string_view label) const override;
  void collect_by_key(std::uint64_t set_key, std::vector<HeldName>& found) const override;
  void collect_bundle(Position bundle, std::vector<HeldName>& found) const override;

 private:
  /// From a hash to ids.
  using Index = std::unordered_multimap<std::uint64_t, Position>;

  void overlay(const Index& index, std::uint64_t hash, std::vector<HeldName>& found) const;

  const Holdings& base_;
  const Position start_;
  const Time now_;
  Changes changes_;
  std::unordered_map<Position, std::size_t> latest_;  ///< From an id to its last change.
  Index by_label_;
  Index by_key_;
  Index by_bundle_;
};

}  // namespace idngate::bundle
