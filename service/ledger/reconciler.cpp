#include "service/ledger/reconciler.hpp"

#include "core/base/unicode.hpp"
#include "core/bundle/lifecycle.hpp"

namespace idngate::ledger {

using namespace bundle;
using portfolio::Record;

Reconciler::Reconciler(OfflineLedger& ledger, Time as_of, ImportOptions options, Report report)
    : ledger_(ledger), as_of_(as_of), options_(std::move(options)), report_(std::move(report)) {
  if (as_of > ledger.head().now)
    throw std::runtime_error(
        "--as-of lies in the future by the store's clock, so no list can be of that time");
}

void Reconciler::compare(std::span<const Record> records) {
  const Index::Snapshot held = ledger_.snapshot();
  for (const Record& record : records) compare(record, held);
}

void Reconciler::compare(const Record& record, const Holdings& held) {
  ++counts_.listed;
  const Verdict verdict = check_record(held.policies(), record, options_.check);
  // It may be a held name that was damaged on its way into the list, and that name would be freed.
  if (verdict.name.empty() || verdict.has(ReasonCode::bad_name))
    throw std::runtime_error(concat("line ", record.line, ": ", quote(record.name),
                                    " is not a name: ", verdict.reasons[0].message));
  if (verdict.zone == nullptr) {
    ++counts_.unmended;
    return report_(concat("line ", record.line, ": ", verdict.name.view(), ": these policies lack its zone"));
  }
  if (listed_zones_.insert(verdict.zone->name).second)
    ledger_.require_rules_of(*verdict.zone, options_.adopt);

  const std::optional<HeldName> owner = held.owner(*verdict.zone, verdict.a_label());
  const bool is_held = owner && owner->zone == verdict.zone->name && owner->label == verdict.a_label();
  const Holder listed{record.registrar, record.registrant};
  const bool agrees = owner && plan_transfer({*owner}, listed).changes.empty();
  if (is_held || agrees) listed_bundles_.insert(owner->bundle);
  if (!is_held) {
    missing_.push_back(record);
    missing_.back().role.clear();
  } else if (agrees) {
    confirmed_.insert(owner->id);
  } else {
    other_holders_[owner->bundle][owner->id] = listed;
  }
}

// Names from format 1 have no times, so they may be as young as the log.
bool Reconciler::has_changed_since(const Bundle& bundle) const {
  return (bundle.at(0).updated != 0 ? bundle.at(0).updated : ledger_.head().since) > as_of_;
}

std::vector<Position> Reconciler::find_orphans() const {
  std::vector<Position> orphans;
  const Index::Snapshot held = ledger_.snapshot();
  for (Slot slot = 0; slot < held.names().slot_count(); ++slot) {
    if (!held.names().is_used(slot)) continue;
    const HeldName name = held.names().at(slot);
    const auto is_covered = [this](const HeldName& each) { return listed_zones_.contains(each.zone); };
    if (name.role == Role::input && !listed_bundles_.contains(name.bundle) &&
        std::ranges::all_of(held.bundle(name.bundle), is_covered))
      orphans.push_back(name.bundle);
  }
  return orphans;
}

/// Looks at each bundle again under the lock, since the service may have changed it meanwhile.
void Reconciler::change_bundles(const std::vector<Position>& ids,
                                const std::function<Changes(const Bundle&)>& plan) {
  for (std::span<const Position> rest = ids; !rest.empty();) {
    const auto batch = rest.first(std::min(rest.size(), Importer::batch_size));
    rest = rest.subspan(batch.size());
    ledger_.change([&](Draft& draft) {
      for (const Position id : batch) {
        const Bundle bundle = draft.bundle(id);
        if (bundle.empty() || has_changed_since(bundle)) {
          ++counts_.newer;
        } else {
          draft.adopt(plan(bundle));
        }
      }
    });
  }
}

/// A name that the list lacks follows those that it has, so that the bundle keeps one holder.
Changes Reconciler::plan_holders(const Bundle& bundle) {
  const std::map<Position, Holder>& listed = other_holders_.at(bundle[0].bundle);
  const Zone* zone = ledger_.policies().find(bundle[0].zone);
  const HolderRule rule = zone != nullptr ? zone->policy->holder : HolderRule::registrant;
  Holder shared = listed.begin()->second;
  if (rule == HolderRule::registrar) shared.registrant.clear();

  Changes changes;
  std::vector<Holder> holders;
  for (const HeldName& name : bundle) {
    const Holder to = listed.contains(name.id)       ? listed.at(name.id)
                      : confirmed_.contains(name.id) ? Holder()
                                                     : shared;
    const Changes own = plan_transfer({name}, to).changes;
    holders.push_back(own.empty() ? name.holder : own[0].name.holder);
    changes.insert(changes.end(), own.begin(), own.end());
  }
  const auto is_sound = [&](const Holder& holder) {
    return (holder == holders[0] || is_same_holder(rule, holders[0], holder)) &&
           is_valid_holder_id(holder.registrar) &&
           (holder.registrant.empty() || is_valid_holder_id(holder.registrant));
  };
  if (!std::ranges::all_of(holders, is_sound)) {
    ++counts_.unmended;
    report_(concat(bundle[0].name(), ": the list does not give its bundle one valid holder"));
    return {};
  }
  ++counts_.other_holder;
  report_(concat(bundle[0].name(), ": the list has another holder"));
  return changes;
}

void Reconciler::add_missing() {
  const std::vector<std::string> names = ledger_.names_released_after(as_of_);
  const std::unordered_set<std::string> released(names.begin(), names.end());
  counts_.newer += std::erase_if(missing_, [&](const Record& record) {
    return released.contains(
        std::string(check_record(ledger_.policies(), record, options_.check).name.view()));
  });

  // These names are sold, so the store must protect them whatever policy says.
  Importer importer(ledger_,
                    {options_.check, /*keep_refused=*/true, /*keep_colliding=*/true, options_.adopt});
  for (std::span<const Record> rest = missing_; !rest.empty();) {
    const auto batch = rest.first(std::min(rest.size(), Importer::batch_size));
    rest = rest.subspan(batch.size());
    const std::vector<ImportResult> results = importer.import(batch, importer.check(batch));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const bool is_added = results[i].status < ImportResult::Status::refused;
      ++(is_added ? counts_.missing : counts_.unmended);
      report_(concat("line ", batch[i].line, ": ", printable(batch[i].name), ": the store lacks it",
                     is_added ? "" : ", and cannot take it", results[i].cause.empty() ? "" : ": ",
                     printable(results[i].cause)));
    }
  }
}

Reconciler::Counts Reconciler::mend() {
  change_bundles(find_orphans(), [this](const Bundle& bundle) {
    ++counts_.orphaned;
    report_(concat(bundle[0].name(), ": the list has no name of its bundle"));
    return plan_release(bundle, bundle[0], Members::cascade).changes;
  });
  std::vector<Position> moved;
  moved.reserve(other_holders_.size());
  for (const auto& [id, holders] : other_holders_) moved.push_back(id);
  change_bundles(moved, [this](const Bundle& bundle) { return plan_holders(bundle); });
  add_missing();
  return counts_;
}

}  // namespace idngate::ledger
