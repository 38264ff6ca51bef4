#pragma once

#include "core/table/rules.hpp"

namespace idngate::table {

/// The variant types that went into a label (RFC 7940 section 8.2), one bit each.
using TypeSet = std::uint64_t;

/// In a TypeSet: some code point of the label is the target of no mapping.
constexpr TypeSet unmapped = bit(0);

/// From strict to lenient (RFC 7940 section 7.4). A name of the table's own making is `other`.
enum class Disposition : std::uint8_t { invalid, blocked, other, allocatable, activated, valid };

Disposition disposition_named(std::string_view name);

/// An action, ready to be tried.
struct Outcome {
  std::string_view name;
  Disposition disposition;
  Condition match;
  TypeSet any_of = 0;
  TypeSet none_of = 0;

  bool fits(TypeSet types) const { return (any_of == 0 || (types & any_of) != 0) && (types & none_of) == 0; }

  /// Whether a label with this disposition of its own is refused. A word of the table's own is no consent.
  bool refuses() const { return disposition <= Disposition::other; }
};

/// A table's actions, followed by the default actions of RFC 7940 section 7.6.
class ActionList {
 public:
  explicit ActionList(const Definition& definition);

  /// What a mapping of this type records. Types that no action names share one bit.
  TypeSet recorded_for(Id type) const { return type == no_id ? 0 : type_bits_[type]; }

  const std::vector<Outcome>& outcomes() const { return outcomes_; }

  /// The first action that these types fit, whatever its rule says.
  const Outcome& first_for(TypeSet types) const {
    const Outcome* outcome = outcomes_.data();
    while (!outcome->fits(types)) ++outcome;
    return *outcome;
  }

  /// The first action that the label triggers. The last one takes any label.
  const Outcome& decide(TypeSet types, Matcher& label) const {
    const Outcome* outcome = outcomes_.data();
    while (!outcome->fits(types) || !label.holds(outcome->match)) ++outcome;
    return *outcome;
  }

  /// Whether some label made with no other types than these could be activated.
  bool may_activate(TypeSet types) const { return activates_any_label_ || (types & activating_types_) != 0; }

  /// The types that keep any label with one of them from being activated.
  TypeSet against_activation() const { return against_activation_; }

 private:
  std::vector<TypeSet> type_bits_;
  std::vector<Outcome> outcomes_;
  TypeSet activating_types_ = 0;
  TypeSet against_activation_ = 0;
  bool activates_any_label_ = false;
};

}  // namespace idngate::table
