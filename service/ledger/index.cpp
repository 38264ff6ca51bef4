#include "service/ledger/index.hpp"

#include "core/base/yield.hpp"

namespace idngate::ledger {

using store::StoreError;

struct KeyIndex {
  std::shared_ptr<const PolicySet> policies;
  std::string signature;
  HashChains chains;

  void add(const NameTable& names, Slot slot) {
    const Zone* zone = policies->find(names.zone_at(slot));
    if (zone != nullptr && zone->policy->has_variants() && !chains.contains(slot))
      chains.insert(slot, bundle::set_key_of(*zone, bundle::code_points_of(names.label_at(slot))));
  }
};

namespace {

/// Equal for policy sets that give every name the same key.
std::string key_signature(const PolicySet& policies) {
  std::string signature;
  for (const Zone& zone : policies.zones()) {
    if (zone.policy->has_variants())
      append(signature, zone.name, ' ', zone.set, ' ', zone.policy->relation->keys().fingerprint(), '\n');
  }
  return signature;
}

[[noreturn]] void refuse_earlier_state() {
  throw StoreError(StoreError::Kind::changed,
                   "the store has gone back in time, as after a restore or a fail-over that lost commits; "
                   "reconcile it, and then restart this replica");
}

}  // namespace

std::optional<bundle::HeldName> Index::Snapshot::find(std::string_view zone, std::string_view label) const {
  const std::optional<Slot> slot = names().find(zone, label);
  if (!slot) return std::nullopt;
  return names().at(*slot);
}

void Index::Snapshot::collect_by_key(std::uint64_t set_key, std::vector<bundle::HeldName>& found) const {
  keys_.chains.for_each(set_key, [&](Slot slot) { found.push_back(names().at(slot)); });
}

void Index::Snapshot::collect_bundle(bundle::Position bundle, std::vector<bundle::HeldName>& found) const {
  names().collect_bundle(bundle, found);
}

std::vector<std::shared_ptr<KeyIndex>> Index::key_indexes() {
  std::erase_if(key_indexes_, [](const auto& keys) { return keys.expired(); });
  std::vector<std::shared_ptr<KeyIndex>> in_use;
  for (const auto& keys : key_indexes_) {
    if (auto alive = keys.lock()) in_use.push_back(std::move(alive));
  }
  return in_use;
}

Rules Index::index_under(std::shared_ptr<const PolicySet> policies) {
  const auto keys = std::make_shared<KeyIndex>(KeyIndex{policies, key_signature(*policies)});
  {
    const std::scoped_lock lock(mutex_);
    for (const auto& known : key_indexes()) {
      if (known->signature != keys->signature) continue;
      known->policies = policies;
      return {std::move(policies), known};
    }
    key_indexes_.emplace_back(keys);
  }
  // Changes reach the new index from here on. The older names follow in steps, so that checks go on
  // meanwhile.
  constexpr Slot step = 500;
  for (Slot slot = 0;; yield_between_steps()) {
    const std::shared_lock lock(mutex_);
    if (slot >= names_.slot_count()) return {std::move(policies), keys};
    for (const Slot end = std::min(slot + step, names_.slot_count()); slot < end; ++slot) {
      if (names_.is_used(slot)) keys->add(names_, slot);
    }
  }
}

store::Head Index::load(store::Database& database) {
  store::Head head = read_head(database, store::Reading::in_transaction);
  const std::scoped_lock lock(mutex_);
  require_own_store(head);
  const auto indexes = key_indexes();
  names_ = {};
  for (const auto& keys : indexes) keys->chains = {};
  read_names(database, [&](const bundle::HeldName& name) {
    const Slot slot = names_.insert(name);
    for (const auto& keys : indexes) keys->add(names_, slot);
  });
  if (std::cmp_not_equal(names_.size(), head.names)) {
    throw StoreError(StoreError::Kind::lasting,
                     concat("the store should have ", head.names, " names and has ", names_.size(),
                            ": it is only partly restored, or idngate_names was edited by hand"));
  }
  store_id_ = head.store_id;
  point_ = head.point;
  size_ = names_.size();
  is_loaded_ = true;
  return head;
}

void Index::require_own_store(const store::Head& head) const {
  if (!store_id_.empty() && head.store_id != store_id_)
    throw StoreError(StoreError::Kind::changed,
                     concat("the store's id is ", head.store_id, ", and not ", quote(store_id_)));
}

store::Point Index::point() const {
  const std::shared_lock lock(mutex_);
  return point_;
}

bool Index::is_at(const store::Head& head) const {
  const std::shared_lock lock(mutex_);
  return head.store_id == store_id_ && head.point == point_;
}

store::Head Index::catch_up(store::Database& database, store::Reading reading) {
  // Another thread may move on meanwhile, so the head is held against what was known before it was read.
  const store::Point known = point();
  store::Head head = read_head(database, reading);
  require_own_store(head);
  if (head.point == known) return head;
  if (head.point.position <= known.position) refuse_earlier_state();
  const bundle::Position from = point().position;
  if (from >= head.point.position) return head;

  std::optional<store::Transaction> transaction;
  if (reading == store::Reading::alone) transaction.emplace(database, store::Purpose::read);
  read_log(database, from, head.point, [this](const store::LogBatch& batch) { apply(batch); });
  if (transaction) transaction->commit();
  return head;
}

void Index::apply(const store::LogBatch& batch) {
  const std::scoped_lock lock(mutex_);
  if (batch.after.position <= point_.position) return;
  if (batch.before != point_) refuse_earlier_state();
  const auto indexes = key_indexes();
  for (const auto& [action, name] : batch.changes) {
    const std::optional<Slot> slot = names_.find(name.zone, name.label);
    if (slot && action == bundle::Action::release) {
      for (const auto& keys : indexes) keys->chains.erase(*slot);
      names_.erase(*slot);
    } else if (slot) {
      names_.update(*slot, name);
    } else if (action != bundle::Action::release) {
      const Slot added = names_.insert(name);
      for (const auto& keys : indexes) keys->add(names_, added);
    }
  }
  point_ = batch.after;
  size_ = names_.size();
}

store::LogBatch Index::draft(const Rules& rules, bundle::Time now, const Planner& plan) const {
  const Snapshot held(*this, rules);
  bundle::Draft draft(held, now);
  plan(draft);
  return {point_, {draft.position(), random_number()}, std::move(draft).changes()};
}

void Index::write(store::Database& database, const Rules& rules, const Planner& plan) {
  store::Transaction transaction(database, store::Purpose::write);
  const store::Head head = catch_up(database, store::Reading::locking);
  const store::LogBatch batch = draft(rules, head.now, plan);
  if (!batch.changes.empty()) write_log(database, batch);
  // Also with no changes: the lock is a write, so this waits for a synchronous standby. A repeated claim is
  // then acknowledged only once the first is replicated.
  transaction.commit();
  apply(batch);
}

void Index::pretend(const Rules& rules, const Planner& plan) { apply(draft(rules, 0, plan)); }

}  // namespace idngate::ledger
