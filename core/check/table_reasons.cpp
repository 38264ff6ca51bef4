#include "core/check/stages.hpp"

namespace idngate {
namespace {

using table::bit;

Reason broken_rule(const ZoneTable& table, table::Id id, std::u32string_view label, std::size_t index) {
  const table::Rule& rule = table.table->definition().rules[id];
  Reason reason = reason_at(ReasonCode::table_rule, label, std::min(index, label.size() - 1),
                            concat("breaks the rule \"", rule.name, "\" of table "), table.tag);
  if (!rule.comment.empty()) append(reason.message, " (", rule.comment, ')');
  reason.rule = rule.name;
  return reason;
}

/// The first code point after which no label could match the rule any more.
std::size_t first_misfit(const table::Table& table, table::Id rule, std::u32string_view label) {
  std::vector<table::ClassBits> classes;
  for (const char32_t code_point : label) {
    classes.push_back(table.classes_of(code_point));
    const table::Subject start{label.substr(0, classes.size()), classes, true,
                               table::Subject::Doubt::in_favour};
    if (!table::Matcher(table.rules(), start).matches(rule)) break;
  }
  return classes.size() - 1;
}

Reason refusing_action(const ZoneTable& table, const table::Outcome& outcome, std::u32string_view label,
                       const std::vector<table::Piece>& pieces) {
  const table::Id rule = outcome.match.rule;
  if (outcome.match && outcome.match.negated)
    return broken_rule(table, rule, label, first_misfit(*table.table, rule, label));
  if (outcome.match)
    return broken_rule(table, rule, label,
                       table::ClassifiedLabel(*table.table, label).matcher().match_start(rule));

  const auto typed = std::ranges::find_if(
      pieces, [&](const table::Piece& piece) { return (piece.types & outcome.any_of) != 0; });
  Reason reason =
      typed == pieces.end()
          ? Reason{ReasonCode::table_rule,
                   concat("The label is ", outcome.name, " by the last action of table ", table.tag)}
          : reason_at(ReasonCode::table_rule, label, typed->span.begin,
                      concat("has a variant type that makes the label ", outcome.name, " in table "),
                      table.tag);
  reason.rule = concat("action ", &outcome - table.table->actions().outcomes().data() + 1);
  return reason;
}

void explain_dates(const ZoneTable& table, std::u32string_view label, Moment at,
                   const std::vector<table::Piece>& pieces, Reasons& reasons) {
  check_table_dates(table, at, reasons);
  for (const table::Piece& piece : pieces) {
    if (piece.entry == nullptr || start_of(piece.entry->effective) <= std::max(at, table.period.effective))
      continue;
    reasons.push_back(reason_at(ReasonCode::not_yet_effective, label, piece.span.begin,
                                concat("is in table ", table.tag, " only from "),
                                to_string(piece.entry->effective)));
  }
}

}  // namespace

void check_table_dates(const ZoneTable& table, Moment at, Reasons& reasons) {
  if (!table.period.contains(at)) {
    check_period(table.period, "Table", table.tag, at, reasons);
  } else if (at >= table.end()) {
    reasons.push_back({ReasonCode::not_yet_effective,
                       concat("Table ", table.tag, " was in force only until ", to_string(table.last_day))});
  }
}

void explain_refusal(const ZoneTable& table, std::u32string_view label, Moment at,
                     const table::Judgement& judgement, Reasons& reasons) {
  reasons.reserve(reasons.size() + static_cast<std::size_t>(std::popcount(judgement.unlisted)));
  for (table::Positions rest = judgement.unlisted; rest != 0; rest &= rest - 1) {
    const auto index = static_cast<std::size_t>(std::countr_zero(rest));
    const bool needs_company = table.table->is_in_a_sequence(label[index]) &&
                               table.table->definition().find(label.substr(index, 1)) == nullptr;
    reasons.push_back(
        reason_at(ReasonCode::not_in_table, label, index,
                  needs_company ? "is allowed only inside certain sequences of table " : "is not in table ",
                  table.tag));
  }

  // Most refusals are for unlisted code points alone, and need no second reading.
  const bool is_refused_by_action =
      judgement.unlisted == 0 && judgement.outcome != nullptr && judgement.outcome->refuses();
  std::vector<table::Piece> pieces;
  if (judgement.misplaced != 0 || is_refused_by_action || start_of(judgement.effective) > at)
    table.table->judge_in_pieces(label, pieces);
  for (const table::Piece& piece : pieces) {
    if ((judgement.misplaced & bit(piece.span.begin)) != 0)
      reasons.push_back(broken_rule(table, piece.entry->context.rule, label, piece.span.begin));
  }
  if (is_refused_by_action) reasons.push_back(refusing_action(table, *judgement.outcome, label, pieces));
  explain_dates(table, label, at, pieces, reasons);
}

}  // namespace idngate
