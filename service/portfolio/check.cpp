#include "service/portfolio/check.hpp"

#include "core/check/check.hpp"

namespace idngate::portfolio {

Verdict check_record(const PolicySet& policies, const Record& record, const CheckOptions& options) {
  CheckRequest request{record.name, record.tag.empty() ? options.tag : record.tag, options.at,
                       !options.strict, options.any_table};
  Verdict verdict = check_before_bundles(policies, request);
  // --tag is meant for the IDNs of a file, and must not turn its plain names into refusals.
  if (!record.tag.empty() || !verdict.has(ReasonCode::not_idn)) return verdict;
  request.tag = {};
  return check_before_bundles(policies, request);
}

}  // namespace idngate::portfolio
