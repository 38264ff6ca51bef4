// An example, with a list as of 12:00:
//
//   the store                     the list      the step
//   a, of anna, changed at 11:00  -             orphaned: a is freed
//   b, of anna, changed at 12:30  -             changed_since: b may have been sold after the list
//   c and its member ć, of anna   c, of boris   other_holder: both move, so that they keep one holder
//   d and its member ď, of anna   d, of boris   unmended: names that collide cannot get two holders
//                                 ď, of anna
//   -                             e, of anna    missing: e is added, unless it was released after 12:00
//   f, of anna, prepared          f, of anna    prepared: the change of holder was never committed
#include "core/bundle/reconcile.hpp"

#include "core/bundle/lifecycle.hpp"
#include "core/bundle/listed_holders.hpp"

namespace idngate::bundle {
namespace {

using Kind = Step::Kind;

class StepPlanner {
 public:
  StepPlanner(const ListComparison& list, const ReconcileOptions& options, TwoHolders two_holders,
              const Holdings& held)
      : list_(list), options_(options), two_holders_(two_holders), held_(held), missing_(list.missing) {}

  ReconcilePlan run() && {
    plan_.as_of = options_.as_of;
    for (const auto& each : list_.in_unknown_zones)
      plan_.steps.push_back({Kind::unmended, each.name, "these policies lack its zone", each.row});
    for (const Position id : bundles_to_compare()) plan_bundle(held_.bundle(id));
    plan_missing();
    std::ranges::stable_sort(plan_.steps, {}, [](const Step& step) {
      if (step.kind == Kind::other_role || step.kind == Kind::prepared) return Kind::other_holder;
      return step.kind == Kind::unlisted ? step.kind : std::min(step.kind, Kind::missing);
    });
    return std::move(plan_);
  }

 private:
  std::vector<Position> bundles_to_compare() {
    for (const std::string& zone : list_.zones) plan_.zones[zone] = 0;
    std::vector<Position> bundles;
    held_.visit_inputs([&](Position /*id*/, Position bundle, std::string_view zone) {
      const auto count = plan_.zones.find(zone);
      if (count != plan_.zones.end()) ++count->second;
      const bool is_in_list = count != plan_.zones.end() || list_.listed_bundles.contains(bundle);
      if ((is_in_list && !options_.add_only) || list_.differences.contains(bundle)) bundles.push_back(bundle);
    });
    std::ranges::sort(bundles);
    return bundles;
  }

  bool is_in_listed_zones(const Bundle& bundle) const {
    return std::ranges::all_of(bundle,
                               [this](const HeldName& name) { return list_.zones.contains(name.zone); });
  }

  bool has_changed_since(const Bundle& bundle) const {
    return std::max(bundle.at(0).known_from(options_.log_begin), options_.restored) > options_.as_of;
  }

  /// A step that changes a bundle, unless the bundle is newer than the list. Returns whether it does.
  bool add_change(Kind kind, const Bundle& bundle, std::string note, Changes changes) {
    if (has_changed_since(bundle)) {
      plan_.steps.push_back({Kind::changed_since, bundle[0].name(), note + ", but it has changed since"});
    } else if (options_.add_only && kind != Kind::other_role) {
      plan_.steps.push_back({Kind::unmended, bundle[0].name(), note + ", and this run only adds"});
    } else {
      plan_.steps.push_back({kind,
                             bundle[0].name(),
                             std::move(note),
                             {},
                             bundle[0].bundle,
                             bundle[0].version,
                             std::move(changes)});
    }
    return plan_.steps.back().kind == kind;
  }

  /// A bundle of which the list has no name is freed, if the list is evidence for that. Otherwise its names
  /// are compared with the list one by one.
  void plan_bundle(const Bundle& bundle) {
    static const ListComparison::Differences none;
    const auto found = list_.differences.find(bundle[0].bundle);
    const ListComparison::Differences& differences = found != list_.differences.end() ? found->second : none;

    if (!list_.listed_bundles.contains(bundle[0].bundle)) {
      const bool is_freed = !options_.add_only && is_in_listed_zones(bundle) &&
                            add_change(Kind::orphaned, bundle, "the list has no name of its bundle",
                                       plan_release(bundle, bundle[0], Members::cascade).changes);
      if (!is_freed) return plan_taken_variants(bundle, bundle, differences);
      // An activated variant that the list has as a domain goes with its bundle, and must be claimed anew.
      for (const HeldName& name : bundle) {
        if (const auto sold = differences.sold.find(name.id); sold != differences.sold.end())
          missing_.push_back({name.name(), sold->second.number, false});
      }
      return;
    }
    if (found != list_.differences.end() || bundle[0].is_prepared) plan_differences(bundle, differences);
    if (!options_.add_only && !has_changed_since(bundle)) note_unlisted(bundle);
  }

  /// One step gives the bundle the list's holders and roles, and ends `prepared`.
  void plan_differences(const Bundle& bundle, const ListComparison::Differences& differences) {
    Bundle after = bundle;
    if (!differences.other_holders.empty()) {
      const ListedHolders listed = holders_by_list(bundle, list_, held_);
      if ((listed.is_doubtful || (listed.parts_a_group && two_holders_ != TwoHolders::part)) &&
          !has_changed_since(bundle))
        return plan_.steps.push_back(
            {Kind::unmended, bundle[0].name(), "the list does not give its bundle one valid holder"});
      for (std::size_t i = 0; i < after.size(); ++i) after[i].holder = listed.holders[i];
    }
    if (list_.has_holders) take_roles(differences, after);
    if (ends_prepared(after)) after[0].is_prepared = false;

    Changes changes;
    for (std::size_t i = 0; i < after.size(); ++i) {
      if (after[i].role != bundle[i].role) {
        changes.push_back({after[i].role == Role::activated ? Action::activate : Action::claim, after[i]});
      } else if (after[i].holder != bundle[i].holder || after[i].is_prepared != bundle[i].is_prepared) {
        changes.push_back(
            {after[i].holder != bundle[i].holder ? Action::transfer : Action::update, after[i]});
      }
    }
    bool is_changed = false;
    if (!differences.other_holders.empty()) {
      is_changed = add_change(Kind::other_holder, bundle, "the list has another holder", std::move(changes));
    } else if (after[0].is_prepared != bundle[0].is_prepared) {
      is_changed =
          add_change(Kind::prepared, bundle, "it is prepared for a new holder, and the list has the same",
                     std::move(changes));
    } else if (!changes.empty()) {
      is_changed = add_change(Kind::other_role, bundle, "the list differs on which of its names are sold",
                              std::move(changes));
    }
    plan_taken_variants(bundle, is_changed ? after : bundle, differences);
  }

  /// An activated variant is freed along with its bundle, so a sold name must not stay one.
  void take_roles(const ListComparison::Differences& differences, Bundle& bundle) const {
    const HolderRule rule = held_.holder_rule(bundle[0].zone);
    for (HeldName& name : bundle) {
      const auto sold = differences.sold.find(name.id);
      if (sold != differences.sold.end() && have_one_holder(rule, name.holder, sold->second.holder) &&
          is_valid(sold->second.holder)) {
        name.role = Role::member;
        name.holder = sold->second.holder;
      } else if (differences.variants.contains(name.id) && !options_.add_only && !list_.lists_as_sold(name) &&
                 have_one_holder(rule, name.holder, bundle[0].holder)) {
        name.role = Role::activated;
      }
    }
  }

  /// A change of holder is committed for all names or none, so one stated holder settles it. But a name that
  /// stays behind in a zone which the list lacks may have moved too.
  bool ends_prepared(const Bundle& after) const {
    const auto lacks_ids = [&](const HeldName& name) { return list_.with_ids_missing.contains(name.id); };
    if (!after[0].is_prepared || options_.add_only || !list_.has_holders ||
        std::ranges::any_of(after, lacks_ids))
      return false;
    const HolderRule rule = held_.holder_rule(after[0].zone);
    const auto is_listed = [&](const HeldName& name) { return list_.lists_as_sold(name); };
    const auto stays_with_input = [&](const HeldName& name) {
      return have_one_holder(rule, name.holder, after[0].holder);
    };
    return is_in_listed_zones(after) ||
           (std::ranges::any_of(after, is_listed) && std::ranges::all_of(after, stays_with_input));
  }

  /// Activated variants that the list gives to another holder as domains.
  void plan_taken_variants(const Bundle& bundle, const Bundle& after,
                           const ListComparison::Differences& differences) {
    for (const HeldName& name : after) {
      const auto sold = differences.sold.find(name.id);
      if (sold == differences.sold.end() ||
          have_one_holder(held_.holder_rule(name.zone), name.holder, sold->second.holder))
        continue;
      add_change(Kind::other_holder, bundle, "it is an activated variant, and the list has another holder",
                 {});
      plan_.steps.back().name = name.name();
      plan_.steps.back().row = sold->second.number;
    }
  }

  /// Many registries keep variants as attributes of a name, and list none. So only the operator can say
  /// that a list has them all.
  void note_unlisted(const Bundle& bundle) {
    for (const HeldName& name : bundle) {
      if (name.role == Role::activated || list_.lists_as_sold(name) ||
          list_.listed_as_variants.contains(name.id) || !list_.zones.contains(name.zone))
        continue;
      if (options_.frees_unlisted) {
        plan_.steps.push_back({Kind::unlisted,
                               name.name(),
                               "the list lacks it, so it leaves its bundle",
                               {},
                               name.bundle,
                               bundle[0].version,
                               {},
                               name.id});
      } else {
        plan_.steps.push_back(
            {Kind::unlisted, name.name(), "the list lacks it, and it stays with its bundle"});
      }
    }
  }

  void plan_missing() {
    std::ranges::stable_sort(missing_, {}, &ListComparison::Missing::is_variant);
    for (ListComparison::Missing& each : missing_) {
      if (options_.released.contains(each.name)) {
        plan_.steps.push_back(
            {Kind::changed_since, std::move(each.name), "it has been released since", each.row});
      } else {
        plan_.steps.push_back({Kind::missing, std::move(each.name), "the store lacks it", each.row});
      }
    }
  }

  const ListComparison& list_;
  const ReconcileOptions& options_;
  const TwoHolders two_holders_;
  const Holdings& held_;
  std::vector<ListComparison::Missing> missing_;
  ReconcilePlan plan_;
};

}  // namespace

std::size_t ReconcilePlan::count(Step::Kind kind) const {
  return static_cast<std::size_t>(std::ranges::count(steps, kind, &Step::kind));
}

bool ReconcilePlan::differs() const {
  return std::ranges::any_of(
      steps, [](const Step& step) { return step.changes_something() || step.kind == Kind::unmended; });
}

std::size_t ReconcilePlan::risky_changes() const {
  return static_cast<std::size_t>(std::ranges::count_if(steps, &Step::frees_or_moves));
}

std::optional<Excess> ReconcilePlan::find_excess(std::optional<std::size_t> limit) const {
  if (limit)
    return risky_changes() > *limit ? std::optional(Excess{"", risky_changes(), *limit}) : std::nullopt;

  std::map<std::string, std::size_t> counts;
  for (const Step& step : steps) {
    if (step.frees_or_moves()) ++counts[step.name.substr(step.name.find('.') + 1)];
  }
  for (const auto& [zone, count] : counts) {
    const std::size_t usual = 10 + (zones.contains(zone) ? zones.at(zone) : 0) / 100;
    if (count > usual) return Excess{zone, count, usual};
  }
  return std::nullopt;
}

ReconcilePlan plan_steps(const ListComparison& list, const ReconcileOptions& options, TwoHolders two_holders,
                         const Holdings& holdings) {
  return StepPlanner(list, options, two_holders, holdings).run();
}

ReconcilePlan plan_reconcile(const input::RecordList& list, const ReconcileOptions& options,
                             const Holdings& holdings) {
  ReconcilePlan plan =
      plan_steps(compare_list(list, options.check, holdings), options, TwoHolders::need_a_person, holdings);
  plan.listed = list.size();
  return plan;
}

}  // namespace idngate::bundle
