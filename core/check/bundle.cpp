#include "core/check/bundle.hpp"

namespace idngate {
namespace {

bool has_bundle(const Verdict& verdict) {
  return verdict.passed_policy && verdict.table != nullptr && !verdict.table->takes_any_label() &&
         verdict.policy().variants_of(*verdict.table).mode != table::VariantMode::off;
}

table::VariantGraph graph_of(const Verdict& verdict) {
  return {*verdict.table->table, verdict.policy().variants_of(*verdict.table), verdict.u_label};
}

/// Whether a label whose mappings have these types can activate a variant.
bool may_activate(const Policy& policy, const ZoneTable& table, table::TypeSet types = ~table::TypeSet{0}) {
  const table::VariantMode mode = policy.variants_of(table).mode;
  return mode == table::VariantMode::allocate ||
         (mode == table::VariantMode::table && table.table->actions().may_activate(types));
}

}  // namespace

bool may_activate_variants(const Policy& policy) {
  return policy.has_variants() && std::ranges::any_of(policy.tables->all(), [&](const ZoneTable& table) {
           return may_activate(policy, table);
         });
}

double most_activated_by(const Verdict& verdict) {
  if (!has_bundle(verdict) || !may_activate(verdict.policy(), *verdict.table)) return 0;
  const table::VariantMode mode = verdict.policy().variants_of(*verdict.table).mode;
  const table::Table& table = *verdict.table->table;
  const table::Table::Reach reach = table.reach(
      verdict.u_label, mode == table::VariantMode::table ? table.actions().against_activation() : 0);
  return may_activate(verdict.policy(), *verdict.table, reach.types) ? reach.variant_count : 0;
}

table::VariantList variants_of(const Verdict& verdict, std::size_t limit, std::string_view disposition) {
  if (!has_bundle(verdict)) return {};
  return list_variants(graph_of(verdict), limit, disposition);
}

std::vector<std::string_view> dispositions_in(const Verdict& verdict) {
  std::vector<std::string_view> names = {"activated", "allocatable", "valid", "blocked"};
  if (!has_bundle(verdict)) return names;
  for (const table::Outcome& outcome : verdict.table->table->actions().outcomes()) {
    if (outcome.disposition == table::Disposition::other && !contains(names, outcome.name))
      names.push_back(outcome.name);
  }
  return names;
}

std::string disposition_fault(const Verdict& verdict, std::string_view disposition) {
  const std::vector<std::string_view> names = dispositions_in(verdict);
  if (disposition.empty() || !verdict.passed_policy || contains(names, disposition)) return {};
  return concat("The disposition must be one of ", join(names, ", "), ", not ", quote(disposition));
}

std::optional<table::VariantDisposition> compare(const Verdict& name, const Verdict& other) {
  if (!has_bundle(name) || !other.passed_protocol || other.zone->set != name.zone->set) return std::nullopt;
  return graph_of(name).disposition_of(other.u_label);
}

bool needs_counting(const Verdict& verdict) {
  return most_activated_by(verdict) > static_cast<double>(verdict.policy().max_activated);
}

void check_bundle_size(Verdict& verdict) {
  if (needs_counting(verdict)) variants_to_activate(verdict);
}

std::vector<table::ListedVariant> variants_to_activate(Verdict& verdict) {
  if (most_activated_by(verdict) == 0) return {};
  const std::size_t most = verdict.policy().max_activated;
  table::VariantList list = variants_of(verdict, most, "activated");
  if (list.end == table::ListEnd::complete) return std::move(list.variants);
  verdict.reasons.push_back(
      {ReasonCode::bundle_too_large, list.end == table::ListEnd::limit
                                         ? concat("The name would activate more than ", most, " variants")
                                         : "The name has too many variants to tell which it would activate"});
  return {};
}

}  // namespace idngate
