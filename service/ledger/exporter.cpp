#include "service/ledger/exporter.hpp"

#include <unordered_map>

#include "core/input/formats/csv.hpp"

namespace idngate::ledger {

using namespace bundle;

void export_names(const OfflineLedger& ledger, const std::function<void(std::string_view)>& write) {
  const Index::Snapshot held = ledger.snapshot();
  const NameTable& names = held.names();
  std::vector<Slot> slots;
  for (Slot slot = 0; slot < names.slot_count(); ++slot) {
    if (names.is_used(slot)) slots.push_back(slot);
  }
  std::ranges::sort(slots, {}, [&](Slot slot) { return names.id_at(slot); });

  std::string line;
  const auto write_row = [&](const HeldName& name, const HeldName& input) {
    line.clear();
    input::append_row(line, {name.name(), name.tag, name.holder.registrar, name.holder.registrant,
                             input.name(), word_for(name.role, role_words)});
    write(line);
  };
  write("name,tag,registrar,registrant,bundle,role\n");
  std::unordered_map<Position, HeldName> inputs;  // Of the bundles that have had another name so far.
  for (const Slot slot : slots) {
    const HeldName name = names.at(slot);
    if (name.role == Role::input) {
      if (!inputs.contains(name.bundle)) write_row(name, name);
      continue;
    }
    const auto [input, is_new] = inputs.try_emplace(name.bundle);
    if (is_new) input->second = held.bundle(name.bundle).at(0);
    // After a promotion, an activated variant can be older than the input label.
    if (is_new && input->second.id > name.id) write_row(input->second, input->second);
    write_row(name, input->second);
  }
}

}  // namespace idngate::ledger
