#include "service/portfolio/check.hpp"

#include "core/check/check.hpp"

namespace idngate::portfolio {

Verdict check_record(const PolicySet& policies, const Record& record, const CheckOptions& options) {
  CheckRequest request{record.name, record.tag.empty() ? options.tag : record.tag, options.at,
                       !options.strict, options.any_table};
  request.tag_is_for_idns = record.tag.empty();
  return check_before_bundles(policies, request);
}

}  // namespace idngate::portfolio
