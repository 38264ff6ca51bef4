#pragma once

#include <string_view>

namespace idngate::idna {

/// Applies the rule of RFC 5892 appendix A to the CONTEXTJ or CONTEXTO code point at `index`.
/// Returns what the rule demands if the label breaks it, and an empty view if it does not.
std::string_view unmet_context(std::u32string_view label, std::size_t index);

}  // namespace idngate::idna
