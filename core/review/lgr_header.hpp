#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// What IANA asks of an LGR's header.
namespace idngate::review {

/// A zone's tag as RFC 5646 has it: "de" for "GER", and "und-Latn" for "Latin". Nothing if it names no known
/// language or script.
std::optional<std::string> language_tag_for(std::string_view tag);

/// Whether an LGR's own <language> can stay.
bool is_language_tag(std::string_view tag);

/// Takes the instructions out of ICANN's template for a description, and fills its blanks from a contact such
/// as "IDN desk <idn@registry.example> +1.555.0100". Returns the blanks that are left.
std::vector<std::string> fill_template(std::string& html, std::string_view contact);

}  // namespace idngate::review
