#pragma once

#include "core/check/verdict.hpp"

/// Verdicts for people to read.
namespace idngate::cli {

/// "allowed", or "refused" with the reason codes.
std::string outcome_of(const Verdict& verdict);

/// Several lines: the outcome, then each reason with a mark under the character that it is about.
std::string describe_verdict(std::string_view input, const Verdict& verdict);

/// "müller.tel (xn--mller-kva.tel)", or just the ACE name if the label is plain.
std::string in_both_spellings(std::string_view ace_name);

}  // namespace idngate::cli
