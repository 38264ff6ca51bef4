#pragma once

#include "service/ledger/offline.hpp"

namespace idngate::ledger {

/// Gives the CSV that an import restores, a line at a time: oldest first, but no member before its input
/// label.
void export_names(const OfflineLedger& ledger, const std::function<void(std::string_view)>& write);

}  // namespace idngate::ledger
