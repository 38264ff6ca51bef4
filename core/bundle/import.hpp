#pragma once

#include <set>
#include <unordered_set>

#include "core/bundle/draft.hpp"
#include "core/bundle/growing_bundles.hpp"
#include "core/bundle/listed_names.hpp"

namespace idngate::bundle {

struct ImportOptions {
  RecordRules check;
  bool keep_refused = false;
  bool keep_colliding = false;

  /// Zones that the store has names and rules for. Policies that lack one cannot tell what collides there.
  std::set<std::string, std::less<>> zones_in_use;
};

struct ImportResult {
  enum class Status { imported, unchanged, kept, refused, colliding, waiting };

  Status status = Status::imported;
  std::string cause;

  bool is_held() const { return status < Status::refused; }
};

/// Without `waiting`, which no row ends with.
constexpr std::array<std::string_view, 5> import_status_words = {"imported", "unchanged", "kept", "refused",
                                                                 "colliding"};

/// Plans the claims of a registry's existing names, by the same rules as the service, and restores exports.
class Import {
 public:
  /// Whether a row may still wait for the name that it is a variant of.
  enum class Attempt { early, last };

  /// All three must outlive this.
  Import(const input::RecordList& list, const ImportOptions& options, const PolicySet& policies)
      : list_(list), options_(options), policies_(policies) {}

  /// Adds what one row changes to the draft. The verdict is that of check_record.
  ImportResult plan(const input::Record& record, Verdict& verdict, Attempt attempt, Draft& draft);

 private:
  struct Target {
    Draft& draft;
    const Holdings& nearby;  ///< The part of it that can stand in the row's way.
  };

  ImportResult plan_held(const input::Record& record, Verdict& verdict, const HeldName& held, Draft& draft);
  ImportResult plan_new(const input::Record& record, Verdict& verdict, Attempt attempt, Target target);
  ImportResult claim(const input::Record& record, Verdict& verdict, Target target);
  ImportResult join(const input::Record& record, Verdict& verdict, const HeldName& original,
                    Target target) const;
  ImportResult keep(HeldName name, std::string refusal, const std::vector<HeldName>& rivals,
                    Target target) const;
  ImportResult restore(const input::Record& record, const Verdict& verdict, Attempt attempt, Target target);

  const input::RecordList& list_;
  const ImportOptions& options_;
  const PolicySet& policies_;
  GrowingBundles growing_;
  std::optional<ListedNames> listed_;      ///< Made for the first activation, which most zones never have.
  std::unordered_set<Position> restored_;  ///< The bundles whose input labels an export has had so far.
};

}  // namespace idngate::bundle
