#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/idna/label.hpp"

/// From names as people type them to names as the protocols want them.
namespace idngate::idna {

/// Drops the spaces around a name and one final dot, and turns wide dots into plain ones.
std::u32string tidy_typed_name(std::string_view utf8);

/// Folds case and width and composes: Nameprep for IDNA2003, and UTS 46 for IDNA2008. A code point
/// without a mapping stays, for the protocol stage to name.
std::u32string map_label(IdnaVersion version, std::u32string_view label);

/// A tidy name with each label mapped and encoded. Nothing unless every label is then valid.
std::optional<std::string> to_valid_ace_name(IdnaVersion version, std::u32string_view name);

}  // namespace idngate::idna
