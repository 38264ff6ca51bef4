#pragma once

#include "core/bundle/import.hpp"

/// Comparing the store with the registry's own list of names. A name too many blocks a sale for a while, and
/// a name too few sells a collision for good. So a listed name is always added, but a bundle is freed or
/// moved only if the list is newer than the bundle's last change and leaves no doubt.
namespace idngate::bundle {

struct ReconcileOptions {
  RecordRules check;
  Time as_of = 0;
  bool add_only = false;
  bool frees_unlisted = false;  ///< The list has every claimed variant, so one that it lacks is not sold.
  bool restores = false;        ///< The store is from a backup, so its times say nothing.

  // What the store knows besides its names.
  Time log_begin = 0;
  Time restored = 0;                         ///< Changes before this may be missing from it.
  std::unordered_set<std::string> released;  ///< The names that were released after `as_of`.
};

/// One difference, and what is done about it.
struct Step {
  enum class Kind {
    orphaned,       ///< A bundle of which the list has no name is freed.
    other_holder,   ///< A bundle is moved.
    missing,        ///< A name is added.
    unmended,       ///< It needs a person.
    changed_since,  ///< The store knows better than the list.
    unlisted,  ///< The list lacks a name, and has another of its bundle. It stays unless it has a `bundle`.
  };

  Kind kind;
  std::string name;
  std::string note;
  std::optional<std::size_t> row;  ///< In the list.

  /// The bundle that it changes, as the plan saw it. 0 if it only adds.
  Position bundle = 0;
  Position version = 0;
  Changes changes;

  bool changes_something() const { return kind <= Kind::missing || (kind == Kind::unlisted && bundle != 0); }
};

constexpr std::array<std::string_view, 6> step_words = {"orphaned", "other_holder",  "missing",
                                                        "unmended", "changed_since", "unlisted"};

struct ReconcilePlan {
  std::vector<Step> steps;  ///< In the order to take them: freeing makes room for adding.
  std::size_t listed = 0;
  std::set<std::string, std::less<>> zones;  ///< Those of which the list has a name. No other is touched.
  std::size_t bundles_in_zones = 0;

  std::size_t count(Step::Kind kind) const;
  bool differs() const;

  /// How many bundles it frees or moves, and how many it may unless the operator says otherwise.
  std::size_t risky_changes() const;
  std::size_t usual_limit() const { return 10 + bundles_in_zones / 100; }
};

/// Throws std::runtime_error for a row that is no name: it may be a held one that was damaged on its way.
ReconcilePlan plan_reconcile(const input::RecordList& list, const ReconcileOptions& options,
                             const Holdings& holdings);

/// Takes the steps of a plan, on holdings that may have changed since it was made.
class Mender {
 public:
  /// All three must outlive this.
  Mender(const input::RecordList& list, const ReconcileOptions& options, const PolicySet& policies);

  /// Adds the step's changes to the draft. If it cannot be taken after all, its kind and note say why.
  void take(Step& step, Draft& draft);

 private:
  void add(Step& step, Draft& draft);

  const input::RecordList& list_;
  const ReconcileOptions& options_;
  const ImportOptions import_options_;
  Import import_;
};

}  // namespace idngate::bundle
