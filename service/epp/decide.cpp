#include "core/check/bundle.hpp"
#include "core/check/check.hpp"
#include "service/epp/answer.hpp"

namespace idngate::epp {
namespace {

/// The verdict on a variant that a create asks for. The table has had its say through the disposition, so
/// only the store can still object.
std::optional<Verdict> allocatable_variant(const PolicySet& policies, const Verdict& name,
                                           const std::string& requested, Day at) {
  const std::string full_name =
      contains(requested, '.') ? requested : concat(requested, '.', name.zone->name);
  Verdict variant = check_before_bundles(policies, {full_name, {}, at});
  const auto disposition = compare(name, variant);
  if (!disposition || (disposition->kind != table::Disposition::allocatable &&
                       disposition->kind != table::Disposition::activated))
    return std::nullopt;
  variant.reasons.clear();
  variant.table = nullptr;
  variant.passed_policy = true;
  return variant;
}

}  // namespace

std::optional<std::vector<Verdict>> decide(const PolicySet& policies, const Command& command, Day at,
                                           const BundleStage& bundle_stage) {
  std::vector<Verdict> verdicts;
  if (command.fault) return verdicts;
  for (const std::string& name : command.names) {
    // Most dialects cannot carry a tag on a check.
    verdicts.push_back(check_before_bundles(policies, {.name = name,
                                                       .tag = command.tag,
                                                       .at = at,
                                                       .any_table = !command.is_create,
                                                       .unicode_name = command.unicode_name}));
  }

  Reasons objections;
  for (std::size_t i = 0; i < command.requested_variants.size() && verdicts[0].allowed(); ++i) {
    const std::string& requested = command.requested_variants[i];
    if (std::optional<Verdict> variant = allocatable_variant(policies, verdicts[0], requested, at)) {
      verdicts.push_back(std::move(*variant));
    } else {
      objections.push_back(
          {ReasonCode::variant_not_allocatable,
           concat(quote(requested), " is not an allocatable or activated variant of the name")});
    }
  }
  if (!bundle_stage(verdicts)) return std::nullopt;

  for (const Verdict& variant : std::span(verdicts).subspan(command.names.size())) {
    if (!variant.allowed())
      objections.push_back(
          {ReasonCode::variant_taken, concat("The variant ", variant.name.view(), " is taken")});
  }
  verdicts.resize(command.names.size());
  verdicts[0].reasons.insert(verdicts[0].reasons.end(), objections.begin(), objections.end());
  return verdicts;
}

}  // namespace idngate::epp
