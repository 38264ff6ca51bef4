#pragma once

#include "core/table/model.hpp"

/// From the model back to RFC 7940 XML.
namespace idngate::table {

struct LgrMeta {
  std::string version;
  std::string scope;
  std::string description;
};

std::string write_lgr(const Definition& definition, const LgrMeta& meta);

/// The match operators of a rule, without its name and comment.
std::string write_rule_body(const Definition& definition, const Rule& rule);
std::string write_action(const Definition& definition, const Action& action);

/// ` when="..."`, ` not-when="..."` or nothing.
std::string write_context(const Definition& definition, Condition context);

}  // namespace idngate::table
