#include "service/bundles/upkeep.hpp"

#include "core/check/collides.hpp"
#include "service/bundles/rules.hpp"

namespace idngate::bundles {
namespace {

void report_group(const Zone& zone, Neighbours group, const std::function<void(const Conflict&)>& report) {
  const auto full_name = [&](const HeldName& held) { return concat(held.label, '.', zone.name); };
  for (auto held = group.begin(); held != group.end(); ++held) {
    if (held->role != Role::activated && lacks_table(*zone.policy, held->tag, code_points_of(held->label)))
      report({full_name(*held), "", held->tag});
    for (auto older = group.begin(); older != held; ++older) {
      if (older->bundle != held->bundle && collide(*zone.policy, *older, *held))
        report({full_name(*held), full_name(*older), held->tag});
    }
  }
}

}  // namespace

bool adopt(Database& database, const Zone& zone, std::optional<std::int64_t> only_at_pulse,
           const std::stop_token& stop) {
  const Policy& policy = *zone.policy;
  ZoneRows rows(database, zone.name);
  Transaction transaction(database, zone.name);
  const ZoneState before = rows.state().value_or(ZoneState());
  if (before.collision_digest == policy.collision_digest) return true;
  if (only_at_pulse && before.pulse != *only_at_pulse) return false;

  for (std::string last; before.key_fingerprint != policy.relation->keys().fingerprint();) {
    if (stop.stop_requested()) return false;
    std::vector<HeldName> page = rows.after(last);
    if (page.empty()) break;
    last = page.back().label;
    std::vector<HeldName> changed;
    for (HeldName& name : page) {
      const std::string key = key_of(policy, name.label);
      if (std::exchange(name.key, key) != key) changed.push_back(std::move(name));
    }
    if (!changed.empty()) rows.update_keys(changed);
  }
  rows.set_state({policy.relation->keys().fingerprint(), policy.collision_digest, (before.pulse | 1) + 1});
  transaction.commit();
  return true;
}

std::string describe(const Conflict& conflict) {
  if (!conflict.collides_with.empty())
    return concat(conflict.name, " collides with ", conflict.collides_with);
  return concat(conflict.name, conflict.tag.empty()
                                   ? " has no table"
                                   : concat(" has the tag ", quote(conflict.tag), ", whose table is gone"));
}

void find_conflicts(Database& database, const Zone& zone, const std::function<void(const Conflict&)>& report,
                    const std::stop_token& stop) {
  ZoneRows rows(database, zone.name);
  for (auto page = rows.keys_after(""); !page.empty() && !stop.stop_requested();
       page = rows.keys_after(page.back().key)) {
    std::vector<std::string> keys;
    for (const ZoneRows::KeyGroup& group : page) {
      if (group.is_shared || lacks_table(*zone.policy, group.tag, code_points_of(group.label)))
        keys.push_back(group.key);
    }
    NamesByKey groups = rows.with_keys(keys, zone.policy->collision_digest);
    for (const std::string& key : keys) report_group(zone, groups[key], report);
  }
}

}  // namespace idngate::bundles
