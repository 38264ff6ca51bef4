#include "service/ledger/importer.hpp"

#include "core/bundle/claim.hpp"
#include "core/bundle/conflicts.hpp"

namespace idngate::ledger {
namespace {

using namespace bundle;
using Status = ImportResult::Status;
using portfolio::Record;

constexpr std::string_view lacks_input = "its bundle's input label is not in the store";

std::string first_reason(const Verdict& verdict) {
  return concat(kind_of(verdict.reasons[0].code).name, ": ", verdict.reasons[0].message);
}

std::string collision_with(const HeldName& rival) {
  return concat("variant_taken: It collides with ", rival.name());
}

/// Why a record cannot be held, whatever the options.
std::string unfit_for_store(const Record& record, const Verdict& verdict) {
  const bool is_exported = !record.role.empty();
  if (verdict.name.empty() || verdict.has(ReasonCode::bad_name) ||
      verdict.a_label().size() > max_label_length || (verdict.zone == nullptr && !is_exported))
    return first_reason(verdict);
  const bool may_lack_registrant = is_exported || verdict.policy().holder == HolderRule::registrar;
  if (record.registrant.empty() && !may_lack_registrant)
    return "it has no registrant; name their column with --registrant-column, or set variants.holder to "
           "registrar";
  if (!is_valid_holder_id(record.registrar) ||
      !(record.registrant.empty() || is_valid_holder_id(record.registrant)))
    return concat("registrar and registrant must each be ", holder_id_demand);
  if (!is_exported) return {};
  const std::optional<Role> role = parse_word<Role>(record.role, role_words);
  const bool fits = role && contains(record.bundle, '.') &&
                    (role == Role::input) == equal_ignoring_case(record.bundle, verdict.name);
  return fits ? "" : "bundle and role are not as 'bundles export' writes them";
}

HeldName as_given(const Record& record, const Verdict& verdict) {
  return {.zone = std::string(verdict.zone_name()),
          .label = std::string(verdict.a_label()),
          .tag = is_ascii(record.tag) && is_valid_holder_id(record.tag) ? record.tag : "",
          .holder = {record.registrar, record.registrant}};
}

}  // namespace

Importer::Importer(OfflineLedger& ledger, ImportOptions options)
    : ledger_(ledger), options_(std::move(options)) {
  const Index::Snapshot held = ledger.snapshot();
  for (Slot slot = 0; slot < held.names().slot_count(); ++slot) {
    if (held.names().is_used(slot) && !zones_with_names_.contains(held.names().zone_at(slot)))
      zones_with_names_.emplace(held.names().zone_at(slot));
  }
}

std::vector<Verdict> Importer::check(std::span<const Record> records) const {
  std::vector<Verdict> verdicts;
  verdicts.reserve(records.size());
  for (const Record& record : records)
    verdicts.push_back(check_record(ledger_.policies(), record, options_.check));
  return verdicts;
}

std::vector<ImportResult> Importer::import(std::span<const Record> records, std::vector<Verdict> verdicts) {
  for (const Verdict& verdict : verdicts) {
    if (verdict.zone != nullptr) ledger_.require_rules_of(*verdict.zone, options_.adopt);
  }
  std::vector<ImportResult> results(records.size());
  ledger_.change([&](Draft& draft) {
    for (std::size_t i = 0; i < records.size(); ++i) results[i] = plan(records[i], verdicts[i], draft);
    // A file that was sorted can have members before their input labels.
    for (std::size_t i = 0; i < records.size(); ++i) {
      if (results[i].cause == lacks_input) results[i] = plan(records[i], verdicts[i], draft);
    }
  });
  return results;
}

ImportResult Importer::plan(const Record& record, Verdict& verdict, Draft& draft) {
  if (std::string fault = unfit_for_store(record, verdict); !fault.empty())
    return {Status::refused, std::move(fault)};
  const std::optional<HeldName> held = draft.find(verdict.zone_name(), verdict.a_label());
  if (!held) return record.role.empty() ? claim(record, verdict, draft) : restore(record, verdict, draft);
  if (held->holder.registrar != record.registrar ||
      (!record.registrant.empty() && held->holder.registrant != record.registrant))
    return {Status::colliding, "name_taken: The name has another holder"};
  if (!record.role.empty() && held->role == Role::input) restored_.insert(held->bundle);
  return {Status::unchanged};
}

ImportResult Importer::claim(const Record& record, Verdict& verdict, Draft& draft) const {
  if (Changes changes = plan_new_claim(verdict, {record.registrar, record.registrant}, draft);
      !changes.empty()) {
    draft.adopt(std::move(changes));
    return {Status::imported};
  }
  HeldName name = as_given(record, verdict);
  if (verdict.table != nullptr) name.tag = verdict.tag();
  const std::vector<HeldName> rivals = rivals_of(name, draft);
  const bool is_refused = !verdict.has(ReasonCode::variant_taken);
  std::vector<std::string> causes;
  if (is_refused) causes.push_back(first_reason(verdict));
  if (!rivals.empty()) causes.push_back(collision_with(rivals[0]));

  ImportResult result{Status::kept, join(causes, "; ")};
  if (!rivals.empty() && !options_.keep_colliding) result.status = Status::colliding;
  if (is_refused && !options_.keep_refused) result.status = Status::refused;
  if (result.status == Status::kept) draft.add({Action::claim, std::move(name)});
  return result;
}

/// An export is restored whatever today's policy says of it, with the conflicts that it had in itself. It
/// gets no such leave against names that the store holds besides.
ImportResult Importer::restore(const Record& record, const Verdict& verdict, Draft& draft) {
  HeldName name = as_given(record, verdict);
  name.role = parse_word<Role>(record.role, role_words).value();
  if (verdict.zone == nullptr && ledger_.knows_rules_of(name.zone) && zones_with_names_.contains(name.zone) &&
      !options_.keep_colliding)
    return {Status::refused, concat("the store has names in ", name.zone,
                                    ", and these policies cannot tell what collides there; give --policies")};

  if (name.role != Role::input) {
    const std::string input_name = lower_case(record.bundle);
    const std::size_t dot = input_name.find('.');
    const std::optional<HeldName> input = draft.find(input_name.substr(dot + 1), input_name.substr(0, dot));
    if (!input) return {Status::refused, std::string(lacks_input)};
    const bool registrant_may_differ =
        restored_.contains(input->bundle) ||
        (verdict.zone != nullptr && verdict.policy().holder == HolderRule::registrar);
    if (input->holder.registrar != name.holder.registrar ||
        (input->holder != name.holder && !registrant_may_differ))
      return {Status::colliding, "variant_taken: Its bundle's input label has another holder"};
    name.bundle = input->bundle;
  }

  ImportResult result;
  for (const HeldName& rival : rivals_of(name, draft)) {
    if (!restored_.contains(rival.bundle) && !options_.keep_colliding)
      return {Status::colliding, collision_with(rival)};
    if (result.cause.empty()) result = {Status::kept, collision_with(rival)};
  }
  if (name.role == Role::input) restored_.insert(draft.position() + 1);
  const Action action = name.role == Role::activated ? Action::activate : Action::claim;
  draft.adopt({{action, std::move(name)}});
  return result;
}

}  // namespace idngate::ledger
