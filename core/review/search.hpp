#pragma once

#include "core/table/model.hpp"

namespace idngate::review {

/// The entries that a person means: by characters ("ä", "中国"), by a code point ("U+00E4", "00e4"), or by
/// words of a character's name ("a diaeresis"). All of them for an empty query.
std::vector<const table::Entry*> search_entries(const table::Definition& table, std::string_view query);

}  // namespace idngate::review
