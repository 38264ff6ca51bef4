#pragma once

#include <functional>
#include <span>

#include "core/check/verdict.hpp"
#include "service/epp/frame.hpp"

namespace idngate::epp {

/// Runs the `bundles` stage on those verdicts that are allowed so far, or returns false to give up.
using BundleStage = std::function<bool(std::span<Verdict>)>;

/// One verdict for each name, and none if the command has a fault. Nothing if `bundle_stage` gave up.
std::optional<std::vector<Verdict>> decide(const PolicySet& policies, const Command& command, Day at,
                                           const BundleStage& bundle_stage);

/// Appends the response frame (RFC 5730 section 2.6).
void append_response(std::string& out, const Command& command, std::span<const Verdict> verdicts);

}  // namespace idngate::epp
