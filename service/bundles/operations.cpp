#include "service/bundles/operations.hpp"

#include "service/bundles/rules.hpp"
#include "service/bundles/zone_rows.hpp"

namespace idngate::bundles {
namespace {

std::vector<HeldName> neighbours_of(ZoneRows& rows, const Policy& policy, std::string_view label) {
  const std::string key = key_of(policy, label);
  return std::move(rows.with_keys({key}, policy.collision_digest)[key]);
}

std::optional<Bundle> bundle_of(Neighbours members) {
  const auto input = std::ranges::find(members, Role::input, &HeldName::role);
  if (input == members.end()) return std::nullopt;
  Bundle bundle{*input, {input->label}};
  for (const HeldName& member : members) {
    if (member.role != Role::input) bundle.allocated.push_back(member.label);
  }
  return bundle;
}

}  // namespace

bool can_collide(const Verdict& verdict) { return verdict.allowed() && verdict.policy().has_variants(); }

void check_collisions(Database& database, std::span<Verdict> verdicts, std::span<const Holder> holders) {
  struct Wanted {
    std::vector<std::string> keys;
    std::vector<std::size_t> indexes;
  };
  std::map<const Zone*, Wanted> by_zone;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (!can_collide(verdicts[i])) continue;
    by_zone[verdicts[i].zone].keys.emplace_back(to_text(verdicts[i].variant_key.value()).view());
    by_zone[verdicts[i].zone].indexes.push_back(i);
  }
  for (const auto& [zone, wanted] : by_zone) {
    NamesByKey held = ZoneRows(database, zone->name).with_keys(wanted.keys, zone->policy->collision_digest);
    for (std::size_t i = 0; i < wanted.keys.size(); ++i) {
      check_against(verdicts[wanted.indexes[i]], holders[wanted.indexes[i]], held[wanted.keys[i]]);
    }
  }
}

Claim claim(Database& database, Verdict& verdict, const Holder& holder) {
  ZoneRows rows(database, verdict.zone->name);
  // Names that collide have one key, so its lock puts their claims in a row.
  Transaction transaction(database, verdict.zone->name, key_of(verdict.policy(), verdict.a_label()));
  const std::vector<HeldName> neighbours = neighbours_of(rows, verdict.policy(), verdict.a_label());
  if (is_repeated_claim(verdict, holder, neighbours)) {
    verdict.collisions_checked = true;
    return {bundle_of(rows.in_bundle(find_label(neighbours, verdict.a_label())->bundle))};
  }
  const std::vector<HeldName> added = plan_claim(verdict, holder, neighbours);
  if (added.empty()) return {};
  rows.insert(added);
  Claim result{added[0].role == Role::input ? bundle_of(added) : bundle_of(rows.in_bundle(added[0].bundle)),
               true};
  transaction.commit();
  return result;
}

std::optional<Bundle> find_bundle(Database& database, const Zone& zone, std::string_view label) {
  ZoneRows rows(database, zone.name);
  const std::vector<HeldName> neighbours = neighbours_of(rows, *zone.policy, label);
  const HeldName* owner = owner_of(*zone.policy, neighbours, label);
  return owner != nullptr ? bundle_of(rows.in_bundle(owner->bundle)) : std::nullopt;
}

// After a policy change the members of a bundle can have different keys, so these two lock the whole zone.

std::optional<Bundle> transfer(Database& database, const Zone& zone, std::string_view label,
                               const Holder& holder) {
  Transaction transaction(database, zone.name);
  std::optional<Bundle> bundle = find_bundle(database, zone, label);
  if (!bundle) return bundle;
  ZoneRows rows(database, zone.name);
  rows.update_holder(bundle->input.label, holder);
  bundle = bundle_of(rows.in_bundle(bundle->input.label));
  transaction.commit();
  return bundle;
}

Release release(Database& database, const Zone& zone, std::string_view label, bool cascade) {
  Transaction transaction(database, zone.name);
  ZoneRows rows(database, zone.name);
  const std::vector<HeldName> found = rows.with_labels({std::string(label)});
  if (found.empty()) return Release::not_allocated;
  if (found[0].role != Role::input) {
    rows.erase_label(label);
  } else {
    const std::vector<HeldName> members = rows.in_bundle(label);
    if (!cascade && std::ranges::count(members, Role::member, &HeldName::role) != 0)
      return Release::has_members;
    rows.erase_bundle(label);
  }
  transaction.commit();
  return Release::done;
}

}  // namespace idngate::bundles
