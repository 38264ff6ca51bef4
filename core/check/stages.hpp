#pragma once

#include "core/check/verdict.hpp"

/// The parts of a check. Each adds what it finds to the verdict's reasons.
namespace idngate {

/// The `name`, `zone` and `protocol` stages.
void check_name(const PolicySet& policies, const CheckRequest& request, Verdict& verdict);

/// The same for any input, where check_name has a shortcut for plain ACE names.
void check_any_name(const PolicySet& policies, const CheckRequest& request, Verdict& verdict);

/// Checks against the verdict's table. An IDN without one gets the first table in force that takes it.
void check_tables(Moment at, Verdict& verdict);

/// Why a table that does not take a label refuses it.
void explain_refusal(const ZoneTable& table, std::u32string_view label, Moment at,
                     const table::Judgement& judgement, Reasons& reasons);

/// Whether each table of the zone lacks some code point of the label.
bool is_outside_every_repertoire(const Policy& policy, std::u32string_view label);

/// The `rules` for names under a table, which may be null.
void check_label_rules(const Zone& zone, const ZoneTable* table, std::u32string_view label, Reasons& reasons);

/// `kind` is "Zone" or "Table".
void check_period(const Period& period, std::string_view kind, std::string_view name, Moment at,
                  Reasons& reasons);

/// Its own dates, and an LGR's validity.
void check_table_dates(const ZoneTable& table, Moment at, Reasons& reasons);

}  // namespace idngate
