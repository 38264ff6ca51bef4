#pragma once

#include "core/input/role.hpp"
#include "core/policy/policy.hpp"

/// Who may have which name. Nothing here knows a database or a clock.
namespace idngate::bundle {

/// A place in the ordered list of all changes, from 1. It also names what that change began.
using Position = std::int64_t;

/// Milliseconds since 1970. 0 if it is not known.
using Time = std::int64_t;

/// Opaque ids. In a check either may be empty, and under `variants.holder` `registrar` so may a registrant.
struct Holder {
  std::string registrar;
  std::string registrant;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the 0 in the generated comparison for a pointer.
  auto operator<=>(const Holder&) const = default;
};

/// For a request that does not say who asks. No valid id has a space in front, so this is nobody who holds a
/// name.
constexpr std::string_view unnamed_id = " unnamed";

constexpr std::size_t max_holder_id_size = 255;
constexpr std::string_view holder_id_demand =
    "1 to 255 bytes, with no control characters and no space around them";
bool is_valid_holder_id(std::string_view id);

/// Whether it has a valid registrar, and a valid registrant or none.
bool is_valid(const Holder& holder);

/// Whether `asking` is who holds a name, as far as the rule cares.
bool is_same_holder(HolderRule rule, const Holder& held, const Holder& asking);

/// Whether two held names have one holder.
bool have_one_holder(HolderRule rule, const Holder& one, const Holder& other);

/// Without the registrant if the rule does not count it. Held names have one holder if these are equal.
Holder ids_that_count(HolderRule rule, const Holder& holder);

/// Whether it has every id that the rule counts.
bool is_complete(HolderRule rule, const Holder& holder);

/// The holder with those ids of `by` that are not empty.
Holder overridden(const Holder& holder, const Holder& by);

using input::Role;
using input::role_words;

/// A name that is allocated. Blocked variants are never held: they collide with one that is.
struct HeldName {
  std::string zone;
  std::string label;  ///< In ACE form.
  Role role = Role::input;
  std::string tag;
  Holder holder;
  Position id = 0;       ///< Of its claim, so a lower one is older.
  Position bundle = 0;   ///< The id of the name that began the bundle, which may have left since.
  Position version = 0;  ///< Of its last change. An input label changes whenever its bundle does.
  Time created = 0;
  Time updated = 0;
  Time as_of = 0;  ///< If a reconcile made its last change: the time that the change counts as made at.

  /// On an input label: the registry may have given the bundle another holder, so no name joins it.
  bool is_prepared = false;

  /// On an activated variant that a registry has given without its name. Nobody can tell what may join it.
  bool lacks_sold_name = false;

  std::string name() const { return concat(label, '.', zone); }

  /// The time of the oldest list that can know of its last change. A name from format 1 has no times, so it
  /// may be as young as the log.
  Time known_from(Time log_begin) const {
    return as_of != 0 ? as_of : (updated != 0 ? updated : log_begin) + 1;
  }
};

/// A sold label that does not decode stands for itself.
Label code_points_of(std::string_view ace_label);

/// The names of a bundle: the input label, and then the others from old to young.
using Bundle = std::vector<HeldName>;

/// `update` renews an input label: another name of its bundle has changed, a request was repeated, or the
/// bundle begins or ends to be prepared. By `part`, a name leaves its bundle for a new one.
enum class Action : std::uint8_t { claim, activate, transfer, promote, release, update, merge, retag, part };
constexpr std::array<std::string_view, 9> action_words = {
    "claim", "activate", "transfer", "promote", "release", "update", "merge", "retag", "part"};

/// Who asked for a change. Either may be empty.
struct Origin {
  std::string author;  ///< A token's name, or a command.
  std::string request_id;
};

/// A name as it is after the change or, for a release, as it was before.
struct Change {
  Action action;
  HeldName name;
  Origin origin;
  Position former_bundle = 0;  ///< For `merge` and `part`.
  std::string lifted;  ///< For `claim` and `activate`: the lists that were lifted, with commas between.
};
using Changes = std::vector<Change>;

}  // namespace idngate::bundle
