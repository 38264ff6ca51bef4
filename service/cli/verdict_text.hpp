#pragma once

#include "core/check/verdict.hpp"
#include "core/review/timeline.hpp"

/// Verdicts for people to read.
namespace idngate::cli {

using review::outcome_of;

/// Several lines: the outcome, then each reason with a mark under the character that it is about.
std::string describe_verdict(std::string_view input, const Verdict& verdict);

/// "müller.tel (xn--mller-kva.tel)", or just the ACE name if the label is plain.
std::string in_both_spellings(std::string_view ace_name);

}  // namespace idngate::cli
