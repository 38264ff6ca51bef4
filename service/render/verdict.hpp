#pragma once

#include <span>

#include "core/check/bundle.hpp"
#include "service/base/json.hpp"

/// The JSON of the API. Each function writes members into an object that its caller has begun.
namespace idngate::render {

void verdict(json::Writer& out, const Verdict& verdict, std::string_view revision);
void results(json::Writer& out, std::span<const Verdict> verdicts, std::string_view revision);
void claims(json::Writer& out, std::span<const lists::Claim> claims);
void reasons(json::Writer& out, const Reasons& reasons, std::string_view key = "reasons");

/// `variants` and `truncated`.
void variants(json::Writer& out, const table::VariantList& list);

/// The answer of /v1/compare.
void comparison(json::Writer& out, const Verdict& name, const Verdict& other);

/// `characters` and `dispositions`, for the page. It lists variants, which can take milliseconds.
void explanation(json::Writer& out, const Verdict& verdict, const PolicySet& policies,
                 const CheckRequest& request);

}  // namespace idngate::render
