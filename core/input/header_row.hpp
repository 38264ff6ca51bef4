#pragma once

#include "core/input/layout.hpp"

namespace idngate::input {

/// Which row of a sample is the header. Those above it are titles.
std::optional<std::size_t> find_header_row(std::span<const Row> sample, const LayoutOptions& options);

/// The column that a flag names by its header or its number.
std::optional<std::size_t> find_chosen(const std::string& choice, const Cells& header);

std::size_t filled_cells(const Cells& cells);

}  // namespace idngate::input
