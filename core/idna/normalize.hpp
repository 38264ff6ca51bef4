#pragma once

#include <optional>
#include <string>
#include <string_view>

/// ICU's string transformations, on code points.
namespace idngate::idna {

std::u32string nfc(std::u32string_view text);
std::u32string nfd(std::u32string_view text);
std::u32string nfkc(std::u32string_view text);
std::u32string case_fold(std::u32string_view text);
bool is_nfc(std::u32string_view text);

/// RFC 3491 for stored strings, without its rule on direction. Nothing if the code point is prohibited
/// or was unassigned in Unicode 3.2.
std::optional<std::u32string> nameprep(char32_t code_point);

/// The mapping of UTS 46, without its transitional changes. Nothing if the code point has no mapping.
std::optional<std::u32string> uts46_mapping(char32_t code_point);

}  // namespace idngate::idna
