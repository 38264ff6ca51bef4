#pragma once

#include <span>

#include "core/check/bundle.hpp"

namespace idngate::api {

/// Appends a verdict without its closing brace, so that the caller can add fields.
void open_verdict(std::string& out, const Verdict& verdict, std::string_view revision);

/// {"results": [...]}
void append_results(std::string& out, std::span<const Verdict> verdicts, std::string_view revision);

/// The fields `reasons`, and `variants` with `truncated`. Each starts with a comma.
void append_reasons(std::string& out, const Reasons& reasons);
void append_variants(std::string& out, const table::VariantList& list);

}  // namespace idngate::api
