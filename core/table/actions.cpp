#include "core/table/actions.hpp"

#include <algorithm>

namespace idngate::table {
namespace {

constexpr TypeSet unnamed_type = bit(1);

}  // namespace

Disposition disposition_named(std::string_view name) {
  if (name == "invalid") return Disposition::invalid;
  if (name == "blocked") return Disposition::blocked;
  if (name == "allocatable") return Disposition::allocatable;
  if (name == "activated") return Disposition::activated;
  return name == "valid" ? Disposition::valid : Disposition::other;
}

ActionList::ActionList(const Definition& definition) : type_bits_(definition.types.size(), unnamed_type) {
  TypeSet newest = unnamed_type;
  const auto bit_for = [&](std::size_t type) {
    if (type_bits_[type] == unnamed_type) type_bits_[type] = newest <<= 1;
    return type_bits_[type];
  };
  const auto bit_for_name = [&](std::string_view name) -> TypeSet {
    const auto type =
        static_cast<std::size_t>(std::ranges::find(definition.types, name) - definition.types.begin());
    return type < type_bits_.size() ? bit_for(type) : 0;
  };

  for (const Action& action : definition.actions) {
    Outcome outcome{action.disposition, disposition_named(action.disposition), action.match};
    for (const Id type : action.types) outcome.any_of |= bit_for(type);
    if (action.trigger == Trigger::all_variants) outcome.none_of = ~(outcome.any_of | unmapped);
    if (action.trigger == Trigger::only_variants) outcome.none_of = ~outcome.any_of;
    outcomes_.push_back(outcome);
  }
  for (const std::string_view name : {"invalid", "blocked", "allocatable", "activated"}) {
    // Section 8.3 ignores unconventional types here, so only "valid" can keep a label from being activated.
    const TypeSet none_of = name == "activated" ? bit_for_name("valid") : 0;
    if (const TypeSet type = bit_for_name(name))
      outcomes_.push_back({name, disposition_named(name), {}, type, none_of});
  }
  outcomes_.push_back({"valid", Disposition::valid});

  for (const Outcome& outcome : outcomes_) {
    if (outcome.disposition == Disposition::activated) {
      activating_types_ |= outcome.any_of;
      activates_any_label_ |= outcome.any_of == 0;
    } else if (!may_activate(~TypeSet{0}) && !outcome.match && outcome.none_of == 0) {
      against_activation_ |= outcome.any_of;
    }
  }
}

}  // namespace idngate::table
