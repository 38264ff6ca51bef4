#pragma once

#include <string_view>

namespace idngate::web {

/// The content of a file of this folder, which the build puts into the program. Empty for an unknown name.
std::string_view asset(std::string_view name);

}  // namespace idngate::web
