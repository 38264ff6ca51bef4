#pragma once

#include "core/table/model.hpp"

/// A table's rules for people who do not read RFC 7940.
namespace idngate::review {

/// What a rule matches: "the start of the label, then a combining mark".
std::string rule_in_words(const table::Definition& table, const table::Rule& rule);

/// "only where the rule "x" matches". Empty if there is no condition.
std::string context_in_words(const table::Definition& table, table::Condition context);

/// "A label that matches the rule "x" is invalid"
std::string action_in_words(const table::Definition& table, const table::Action& action);

}  // namespace idngate::review
