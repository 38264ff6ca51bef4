#include "service/bundles/importer.hpp"

#include "core/check/check.hpp"
#include "service/bundles/rules.hpp"
#include "service/bundles/upkeep.hpp"

namespace idngate::bundles {
namespace {

using Status = ImportResult::Status;
using portfolio::Record;

std::string first_reason(const Verdict& verdict) {
  return concat(kind_of(verdict.reasons[0].code).name, ": ", verdict.reasons[0].message);
}

std::string_view zone_part(std::string_view name) {
  return name.substr(std::min(name.size(), name.find('.')) + (contains(name, '.') ? 1 : 0));
}

/// Why a record cannot be a row, whatever the options.
std::string unfit_for_store(const Record& record, const Verdict& verdict) {
  if (verdict.name.empty() || verdict.has(ReasonCode::bad_name) ||
      verdict.a_label().size() > max_label_length)
    return first_reason(verdict);
  if (verdict.zone == nullptr && record.role.empty()) return first_reason(verdict);
  if (!is_valid_holder_id(record.registrar) || !is_valid_holder_id(record.registrant))
    return concat("registrar and registrant must each be ", holder_id_demand);
  if (record.role.empty()) return {};
  const std::optional<Role> role = parse_role(record.role);
  const std::string_view input = std::string_view(record.bundle).substr(0, record.bundle.find('.'));
  const bool fits = role && zone_part(record.bundle) == zone_part(verdict.name) &&
                    (role == Role::input) == (input == verdict.a_label()) &&
                    std::ranges::all_of(input, is_ldh);
  return fits ? "" : "bundle and role are not as 'bundles export' writes them";
}

/// The row as the record gives it.
HeldName as_given(const Record& record, const Verdict& verdict) {
  const std::string label(verdict.a_label());
  HeldName row{label, verdict.zone != nullptr ? key_of(verdict.policy(), label) : "",
               label, Role::input,
               "",    {record.registrar, record.registrant}};
  if (is_ascii(record.tag) && is_valid_holder_id(record.tag)) row.tag = record.tag;
  if (record.role.empty()) {
    if (verdict.table != nullptr) row.tag = verdict.tag();
  } else {
    row.bundle = record.bundle.substr(0, record.bundle.find('.'));
    row.role = parse_role(record.role).value();
  }
  return row;
}

void settle_duplicate(const HeldName& held, const Record& record, ImportResult& result) {
  const bool is_same = held.holder == Holder{record.registrar, record.registrant};
  result.status = is_same ? Status::unchanged : Status::colliding;
  if (!is_same) result.cause = "name_taken: The name has another holder";
}

}  // namespace

bool require_same_rules(Database& database, const Zone& zone, bool may_adopt) {
  const std::optional<ZoneState> state = ZoneRows(database, zone.name).state();
  if (!state || state->collision_digest == zone.policy->collision_digest) return state.has_value();
  if (may_adopt) return adopt(database, zone);
  throw OtherRevision(concat("the store keeps zone ", zone.name,
                             " under other variant rules than these policies have. Use the policies "
                             "of the running service, or if none runs, add --adopt (not in a dry run)"));
}

std::vector<ImportResult> Importer::import(std::span<const Record> records) {
  std::vector<ImportResult> results(records.size());
  std::map<std::string, std::vector<Item>> by_zone;
  for (std::size_t i = 0; i < records.size(); ++i) {
    Verdict verdict =
        check_before_bundles(policies_, {records[i].name, records[i].tag, today(), /*convert=*/true});
    results[i] = {Status::refused, std::string(verdict.name.view()), unfit_for_store(records[i], verdict)};
    if (results[i].cause.empty())
      by_zone[std::string(zone_part(results[i].name))].push_back(
          {records[i], std::move(verdict), results[i]});
  }
  for (auto& [name, items] : by_zone) {
    if (const Zone* zone = items[0].verdict.zone) {
      import_zone(*zone, items);
    } else {
      restore_unloaded_zone(name, items);
    }
  }
  return results;
}

/// Returns whether the store has the zone, which in a dry run it may not.
bool Importer::prepare(const Zone& zone) {
  if (const auto known = is_in_store_.find(zone.name); known != is_in_store_.end()) return known->second;
  const bool is_there = require_same_rules(database_, zone, options_.adopt && !options_.dry_run);
  return is_in_store_[zone.name] = is_there || (!options_.dry_run && adopt(database_, zone));
}

void Importer::import_zone(const Zone& zone, std::span<Item> items) {
  const bool is_in_store = prepare(zone);
  std::optional<Transaction> transaction;
  if (!options_.dry_run) transaction.emplace(database_, zone.name);
  ZoneRows rows(database_, zone.name);
  std::vector<std::string> keys;
  for (const Item& item : items) keys.push_back(key_of(*zone.policy, item.verdict.a_label()));
  NamesByKey held = is_in_store ? rows.with_keys(keys, zone.policy->collision_digest) : NamesByKey();

  NamesByKey in_this_batch;
  NamesByKey& unwritten = options_.dry_run ? pretended_[zone.name] : in_this_batch;
  std::vector<HeldName> added;
  for (std::size_t i = 0; i < items.size(); ++i) {
    std::vector<HeldName>& earlier = unwritten[keys[i]];
    std::vector<HeldName> neighbours = held[keys[i]];
    neighbours.insert(neighbours.end(), earlier.begin(), earlier.end());
    for (const HeldName& row : plan(items[i], neighbours)) earlier.push_back(added.emplace_back(row));
  }
  if (!transaction) return;
  rows.insert(added);
  transaction->commit();
}

std::vector<HeldName> Importer::plan(Item& item, Neighbours neighbours) const {
  auto& [record, verdict, result] = item;
  if (const HeldName* held = find_label(neighbours, verdict.a_label())) {
    settle_duplicate(*held, record, result);
    return {};
  }
  const HeldName given = as_given(record, verdict);
  const Policy& policy = verdict.policy();
  const auto rival = std::ranges::find_if(neighbours, [&](const HeldName& held) {
    return held.bundle != given.bundle && collide(policy, held, given);
  });
  const std::string collision = rival == neighbours.end() ? ""
                                                          : concat("variant_taken: It collides with ",
                                                                   rival->label, '.', verdict.zone->name);

  // An export is restored as it is, since a store may hold what today's policy refuses.
  if (!record.role.empty()) {
    result = {collision.empty() ? Status::imported : Status::kept, result.name, collision};
    return {given};
  }
  const bool is_refused_outright = !verdict.allowed();
  std::vector<HeldName> rows =
      is_refused_outright ? std::vector<HeldName>() : plan_claim(verdict, given.holder, neighbours);
  if (!rows.empty()) {
    result.status = Status::imported;
    return rows;
  }
  const bool is_refused = !verdict.has(ReasonCode::variant_taken);
  result.cause =
      !is_refused ? collision : concat(first_reason(verdict), collision.empty() ? "" : "; ", collision);
  if (is_refused && !options_.keep_refused) return {};
  result.status = collision.empty() || options_.keep_colliding ? Status::kept : Status::colliding;
  return result.status == Status::kept ? std::vector{given} : rows;
}

/// Without a policy the rows get no keys. The zone is marked so that the first replica to load it makes them.
void Importer::restore_unloaded_zone(const std::string& zone, std::span<Item> items) {
  ZoneRows rows(database_, zone);
  Transaction transaction(database_, zone);
  std::vector<std::string> labels;
  for (const Item& item : items) labels.emplace_back(item.verdict.a_label());
  std::vector<HeldName> held = rows.with_labels(labels);
  const std::size_t old_count = held.size();
  for (Item& item : items) {
    item.result.status = Status::imported;
    if (const HeldName* same = find_label(held, item.verdict.a_label())) {
      settle_duplicate(*same, item.record, item.result);
    } else {
      held.push_back(as_given(item.record, item.verdict));
    }
  }
  if (options_.dry_run || held.size() == old_count) return;
  rows.insert(std::span(held).subspan(old_count));
  rows.set_state({});
  transaction.commit();
}

}  // namespace idngate::bundles
