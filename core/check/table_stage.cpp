#include "core/check/stages.hpp"

namespace idngate {
namespace {

using table::Judgement;

bool is_in_force(const ZoneTable& table, const Judgement& judgement, Moment at) {
  return at >= std::max(table.period.effective, start_of(judgement.effective)) && at < table.end();
}

Judgement judgement_of(const ZoneTable& table, std::u32string_view label) {
  return table.table->judge(table.takes_any_label() ? std::u32string_view() : label);
}

bool passes_rules(const Zone& zone, const ZoneTable& table, std::u32string_view label) {
  Reasons reasons;
  check_label_rules(zone, &table, label, reasons);
  return reasons.empty();
}

/// The code points that a table does not have, or has only as targets of variants.
table::Positions outside_repertoire(const ZoneTable& table, std::u32string_view label,
                                    const Judgement& judgement) {
  if (std::cmp_equal(std::popcount(judgement.unlisted), label.size())) return judgement.unlisted;
  const table::Definition& definition = table.table->definition();
  const auto type = std::ranges::find(definition.types, table::out_of_repertoire_type);
  if (type == definition.types.end()) return judgement.unlisted;
  const table::TypeSet marker =
      table.table->actions().recorded_for(static_cast<table::Id>(type - definition.types.begin()));
  const auto refuses_marker = [&](const table::Outcome& outcome) {
    return outcome.refuses() && (outcome.any_of & marker) != 0;
  };
  if (std::ranges::none_of(table.table->actions().outcomes(), refuses_marker)) return judgement.unlisted;

  table::Positions outside = judgement.unlisted;
  std::vector<table::Piece> pieces;
  table.table->judge_in_pieces(label, pieces);
  for (const table::Piece& piece : pieces) {
    if ((piece.types & marker) != 0) outside |= table::bit(piece.span.end) - table::bit(piece.span.begin);
  }
  return outside;
}

void refuse(const ZoneTable& table, const Judgement& judgement, Moment at, Verdict& verdict) {
  verdict.table = &table;
  Judgement refined = judgement;
  if (!judgement.is_eligible()) refined.unlisted = outside_repertoire(table, verdict.u_label, judgement);
  explain_refusal(table, verdict.u_label, at, refined, verdict.reasons);
}

/// No table has the label. Blames the table that comes closest, or else the characters.
void explain_untagged(Moment at, Verdict& verdict) {
  const std::u32string_view label = verdict.u_label;
  table::Positions in_no_table = ~table::Positions{0};
  const ZoneTable* closest = nullptr;
  for (const ZoneTable& table : verdict.policy().tables->all()) {
    const table::Positions outside = outside_repertoire(table, label, table.table->judge(label));
    in_no_table &= outside;
    if (outside == 0 && closest == nullptr) closest = &table;
  }
  if (closest != nullptr) return refuse(*closest, closest->table->judge(label), at, verdict);

  for (std::size_t i = 0; i < label.size(); ++i) {
    if ((in_no_table & table::bit(i)) == 0) continue;
    verdict.reasons.push_back(
        reason_at(ReasonCode::not_in_table, label, i, "is in no table of zone ", verdict.zone->name));
  }
  if (in_no_table != 0) return;
  // The first place at which no table has all that came before.
  std::size_t index = 0;
  for (const ZoneTable& table : verdict.policy().tables->all()) {
    index = std::max<std::size_t>(
        index, std::countr_zero(outside_repertoire(table, label, table.table->judge(label))));
  }
  verdict.reasons.push_back(
      reason_at(ReasonCode::mixed_tables, label, index,
                "is not in one table with the characters before it, and a label must keep to one table"));
}

/// Gives the verdict the first table that takes its label. Failing that it is one that would at another
/// time, and then one that only its rules keep from it. False if there is none.
bool choose_table(bool among_those_without_file, Moment at, Verdict& verdict) {
  const bool do_rules_differ = !verdict.policy().rules_by_tag.empty();
  const ZoneTable* out_of_force = nullptr;
  const ZoneTable* against_rules = nullptr;
  for (const ZoneTable& table : verdict.policy().tables->all()) {
    if (table.takes_any_label() != among_those_without_file) continue;
    const Judgement judgement = judgement_of(table, verdict.u_label);
    if (!judgement.is_eligible()) continue;
    if (do_rules_differ && !passes_rules(*verdict.zone, table, verdict.u_label)) {
      if (against_rules == nullptr || !against_rules->period.contains(at)) against_rules = &table;
    } else if (is_in_force(table, judgement, at)) {
      verdict.table = &table;
      return true;
    } else if (out_of_force == nullptr) {
      out_of_force = &table;
    }
  }
  const ZoneTable* blamed = out_of_force != nullptr ? out_of_force : against_rules;
  if (blamed != nullptr) refuse(*blamed, judgement_of(*blamed, verdict.u_label), at, verdict);
  return blamed != nullptr;
}

}  // namespace

bool is_outside_every_repertoire(const Policy& policy, std::u32string_view label) {
  return std::ranges::all_of(policy.tables->all(), [&](const ZoneTable& table) {
    return outside_repertoire(table, label, table.table->judge(label)) != 0;
  });
}

void check_tables(Moment at, Verdict& verdict) {
  if (verdict.table != nullptr) {
    const Judgement judgement = judgement_of(*verdict.table, verdict.u_label);
    if (!judgement.is_eligible() || !is_in_force(*verdict.table, judgement, at))
      refuse(*verdict.table, judgement, at, verdict);
    return;
  }
  const std::vector<ZoneTable>& tables = verdict.policy().tables->all();
  if (tables.empty() || !verdict.name.view().starts_with(ace_prefix)) return;
  if (choose_table(/*among_those_without_file=*/false, at, verdict)) return;
  if (std::ranges::any_of(tables, &ZoneTable::takes_any_label) &&
      is_outside_every_repertoire(verdict.policy(), verdict.u_label) &&
      choose_table(/*among_those_without_file=*/true, at, verdict))
    return;
  explain_untagged(at, verdict);
}

}  // namespace idngate
