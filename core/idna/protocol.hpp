#pragma once

#include <optional>

#include "core/base/reason.hpp"
#include "core/idna/label.hpp"

namespace idngate::idna {

/// The protocol stage, for a label of 1 to 63 lower-case letters, digits and hyphens. Adds every fault
/// to `reasons`. `decoded` gets the label's code points, or stays empty if it does not decode.
void check_ace_label(IdnaVersion version, std::string_view label, Label& decoded, Reasons& reasons);

/// The same rules on code points, all but the length. The label is not empty.
void check_decoded_label(IdnaVersion version, std::u32string_view label, Reasons& reasons);

/// The ACE form of a label that the protocol permits as it stands.
std::optional<AceLabel> to_valid_ace(IdnaVersion version, std::u32string_view label);

/// Whether a code point stands in no valid label, whatever is around it.
bool is_never_valid(IdnaVersion version, char32_t code_point);

/// Whether these code points mix directions in a way that nothing added to them can mend.
bool mixes_directions(IdnaVersion version, std::u32string_view text);

}  // namespace idngate::idna
