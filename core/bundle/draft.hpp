#pragma once

#include "core/bundle/commit_window.hpp"
#include "core/bundle/holdings.hpp"

namespace idngate::bundle {

/// Holdings with further changes laid over them, so that one plan can build on another before either is
/// final. Even its const functions are for one thread at a time.
class Draft final : public Holdings {
 public:
  explicit Draft(const Holdings& base, Time now = 0, Time log_begin = 0)
      : Holdings(base.policies()), base_(base), start_(base.position()), now_(now), log_begin_(log_begin) {}

  /// Says who asks for the changes that follow.
  void sign(Origin origin) { origin_ = std::move(origin); }

  /// Makes the changes that follow count as made at a list's time. A bundle that counts as newer stays so.
  void date_back(Time as_of) { as_of_ = as_of; }

  /// Gives the change the next position. A name without an id gets that as its id, and as its bundle if it
  /// has none.
  void add(Change change);

  /// Adds a plan that was made on this draft as it is now, and updates the input labels of its bundles.
  void adopt(Changes plan);

  /// For a request that arrived so many milliseconds before this draft's time.
  CommitWindow commit_window(Time length, Time waited) const { return {length, now_ - waited, log_begin_}; }

  const Changes& changes() const& { return changes_; }
  Changes changes() && { return std::move(changes_); }

  bool knows_held_names() const override { return base_.knows_held_names(); }
  Position position() const override { return start_ + std::ssize(changes_); }
  std::optional<HeldName> find(std::string_view zone, std::string_view label) const override;
  void collect_by_key(std::uint64_t set_key, std::vector<HeldName>& found) const override;
  void collect_bundle(Position bundle, std::vector<HeldName>& found) const override;
  void visit_inputs(const VisitInput& visit) const override;

 private:
  /// From a hash to ids.
  using Index = std::unordered_multimap<std::uint64_t, Position>;

  Time time_to_count_as(const HeldName& name) const;
  void index_new_changes() const;
  void overlay(const Index& index, std::uint64_t hash, std::vector<HeldName>& found) const;

  const Holdings& base_;
  const Position start_;
  const Time now_;
  const Time log_begin_;
  Time as_of_ = 0;
  Origin origin_;
  Changes changes_;

  // Filled by the next look-up, because most drafts are never asked about their changes.
  mutable std::size_t indexed_ = 0;
  mutable std::unordered_map<Position, std::size_t> latest_;  ///< From an id to its last change.
  mutable Index by_label_;
  mutable Index by_key_;
  mutable Index by_bundle_;
};

}  // namespace idngate::bundle
