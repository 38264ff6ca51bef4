#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace idngate::input {

/// If UTF-8 was taken for a Windows code page and converted again, the text that it was before.
std::optional<std::string> encoded_twice(std::string_view text);

}  // namespace idngate::input
