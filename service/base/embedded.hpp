#pragma once

#include <string_view>

namespace idngate {

/// The content of a file that the build puts into the program, by its path below service/. Empty for any
/// other.
std::string_view embedded_file(std::string_view path);

}  // namespace idngate
