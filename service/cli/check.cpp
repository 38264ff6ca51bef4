#include "core/check/check.hpp"

#include "core/base/unicode.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"
#include "service/cli/verdict_text.hpp"
#include "service/epp/frame.hpp"
#include "service/epp/response.hpp"
#include "service/http/message.hpp"
#include "service/render/verdict.hpp"

namespace idngate::cli {
namespace {

void print_verdict(const Verdict& verdict, const PolicySet& policies,
                   const table::VariantList* variants = nullptr) {
  print_json([&](json::Writer& out) {
    render::verdict(out, verdict, policies.revision());
    if (variants != nullptr) render::variants(out, *variants);
  });
}

Terms terms_of(const CheckOptions& options) {
  Terms terms(moment_or_fail(options.at));
  terms.lists = std::make_shared<ListTerms>(ListTerms{lists::lists_to_lift(options.allow, false)});
  return terms;
}

int check_frame(const CheckOptions& options) {
  InputFile file(options.epp);
  std::string frame(http::max_body_size + 1, '\0');
  frame.resize(static_cast<std::size_t>(
      file.stream().read(frame.data(), static_cast<std::streamsize>(frame.size())).gcount()));
  if (frame.size() > http::max_body_size)
    throw std::runtime_error(concat(file.name(), " is larger than 1 MiB"));

  const auto policies = load_or_fail(options.policies);
  const epp::Command command = epp::read_frame(frame, policies->dialects());
  const epp::Outcome outcome = run_flow(command, {.terms = terms_of(options)}, bundle::Holdings(*policies));
  if (options.format == "json") {
    for (const Verdict& verdict : outcome.verdicts) print_verdict(verdict, *policies);
  } else {
    std::string response;
    epp::append_response(response, command, outcome);
    print(response);
  }
  if (outcome.fault)
    throw std::runtime_error(concat(file.name(), ": EPP ", outcome.fault->code, ": ", outcome.fault->cause));
  return std::ranges::all_of(outcome.verdicts, &Verdict::allowed) ? exit_clean : exit_found;
}

/// Checks each name, and has `show` print its verdict.
template <class Show>
int check_each(const CheckOptions& options, Show show) {
  if (options.names.empty()) throw std::runtime_error("give one or more names, or --epp FILE");
  const Terms terms = terms_of(options);
  const auto policies = load_or_fail(options.policies);
  bool are_all_allowed = true;
  for (const std::string& name : options.names) {
    if (!is_utf8(name)) throw std::runtime_error(concat(quote(name), " is not UTF-8"));
    const Verdict verdict = check(*policies, {name, options.tag, terms, !options.strict});
    are_all_allowed &= verdict.allowed();
    show(name, verdict, *policies);
  }
  return are_all_allowed ? exit_clean : exit_found;
}

std::string describe_variants(const Verdict& verdict, const table::VariantList& list) {
  std::string out;
  for (const table::ListedVariant& variant : list.variants) {
    append(out, "  ", variant.disposition.name, ' ',
           in_both_spellings(concat(variant.a_label, '.', verdict.zone->name)), '\n');
  }
  if (list.end == table::ListEnd::limit) out += "  and more; raise --limit to see them\n";
  if (list.end == table::ListEnd::work) out += "  there may be more; a higher --limit searches further\n";
  if (!out.empty() || !verdict.passed_policy) return out;
  return verdict.policy().has_variants() ? "  no variants\n"
                                         : "  no variants: the zone's variants.mode is off\n";
}

}  // namespace

int check_names(const CheckOptions& options) {
  if (!options.epp.empty()) return check_frame(options);
  return check_each(options, [&](const std::string& name, const Verdict& verdict, const PolicySet& policies) {
    return options.format == "json" ? print_verdict(verdict, policies)
                                    : print(describe_verdict(name, verdict));
  });
}

int list_variants(const CheckOptions& options) {
  return check_each(options, [&](const std::string& name, const Verdict& verdict, const PolicySet& policies) {
    if (const std::string fault = disposition_fault(verdict, options.disposition); !fault.empty())
      throw std::runtime_error(fault);
    const table::VariantList list = variants_of(verdict, options.limit, options.disposition);
    return options.format == "json"
               ? print_verdict(verdict, policies, &list)
               : print(describe_verdict(name, verdict) + describe_variants(verdict, list));
  });
}

}  // namespace idngate::cli
