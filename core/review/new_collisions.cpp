// Only names with one key can collide, and only a pair with a touched name can be new. With ß~ss added:
//
//   key      names                          compared
//   masse    maße*, masse*, massé*          all three pairs
//   cafe     cafe, café, cafè, …            none, however many they are
//
// Keys are taken from the smallest, while a budget lasts that grows with the portfolio. Each name of a key
// past that is compared with two others, which keeps the time linear, and the key is reported as a crowd.
#include "core/review/new_collisions.hpp"

#include <algorithm>
#include <tuple>

#include "core/base/text.hpp"
#include "core/check/collides.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::review {
namespace {

using SoldName = NewCollisions::Name;

std::string full_name_of(const SoldName& name) { return concat(name.a_label, '.', name.after.zone->name); }

bool have_one_holder(const SoldName& one, const SoldName& other) {
  return one.holder != bundle::Holder() && one.holder == other.holder;
}

/// The names of one key, with the touched ones first.
class KeyGroup {
 public:
  explicit KeyGroup(std::span<const SoldName> names)
      : names_(names),
        touched_(static_cast<std::size_t>(std::ranges::count(names, true, &SoldName::is_touched))) {}

  /// The pairs that have a touched name.
  std::size_t pair_count() const { return touched_ * names_.size() - touched_ * (touched_ + 1) / 2; }

  void compare_all(NewCollisions::Found& found) const {
    const std::vector<Label> labels = decoded();
    for (std::size_t i = 0; i < touched_; ++i) {
      for (std::size_t k = i + 1; k < names_.size(); ++k) compare(labels, i, k, found);
    }
  }

  void compare_some(NewCollisions::Found& found) const {
    const std::vector<Label> labels = decoded();
    for (std::size_t k = 1; k < names_.size(); ++k) {
      compare(labels, 0, k, found);
      compare(labels, k - 1, k, found);
    }
    const auto has_first_holder = [this](const SoldName& name) { return have_one_holder(name, names_[0]); };
    found.crowds.push_back(
        {full_name_of(names_[0]), names_.size(), std::ranges::all_of(names_, has_first_holder)});
  }

 private:
  std::vector<Label> decoded() const {
    std::vector<Label> labels;
    for (const SoldName& name : names_) labels.push_back(idna::from_ace(name.a_label).value());
    return labels;
  }

  void compare(const std::vector<Label>& labels, std::size_t i, std::size_t k,
               NewCollisions::Found& found) const {
    const auto collide_in = [&](SoldName::Place SoldName::*policy) {
      const SoldName::Place one = names_[i].*policy;
      const SoldName::Place other = names_[k].*policy;
      const auto party = [](const SoldName::Place& place, const Label& label) {
        return party_of(*place.zone->policy, place.table != nullptr ? place.table->tag : "", label);
      };
      return one.zone != nullptr && other.zone != nullptr &&
             collides(*one.zone, party(one, labels[i]), *other.zone, party(other, labels[k]));
    };
    if (!collide_in(&SoldName::after) || collide_in(&SoldName::before)) return;
    found.all.emplace_back(std::minmax({full_name_of(names_[i]), full_name_of(names_[k])}));
    if (!have_one_holder(names_[i], names_[k])) found.between_holders.push_back(found.all.back());
  }

  std::span<const SoldName> names_;
  std::size_t touched_;
};

}  // namespace

NewCollisions::Name NewCollisions::name_of(const input::Record& record, const Verdict& before,
                                           const Verdict& after) const {
  Name name{after.variant_key.value(), std::string(after.a_label()), {}, {}, {after.zone, after.table}};
  if (before.passed_protocol && before.name.view() == after.name.view())
    name.before = {before.zone, before.table};
  if (const bundle::Holder ids{record.registrar, record.registrant}; is_complete(after.policy().holder, ids))
    name.holder = ids_that_count(after.policy().holder, ids);
  name.is_touched =
      name.before.zone == nullptr || before.tag() != after.tag() || gained_.touch(*after.zone, after.u_label);
  return name;
}

NewCollisions::Found NewCollisions::find(std::vector<Name> names) {
  const auto identity = [](const Name& name) {
    return std::tuple<collision::VariantKey, const std::string&, bool, const bundle::Holder&,
                      const std::string&, const Zone*, const ZoneTable*>(
        name.key, name.after.zone->set, !name.is_touched, name.holder, name.a_label, name.after.zone,
        name.after.table);
  };
  std::ranges::sort(names, [&](const Name& one, const Name& other) {
    return one.key != other.key ? one.key < other.key : identity(one) < identity(other);
  });
  const auto is_repeat = [&](const Name& one, const Name& other) { return identity(one) == identity(other); };
  names.erase(std::unique(names.begin(), names.end(), is_repeat), names.end());

  std::vector<KeyGroup> groups;
  for (auto first = names.begin(); first != names.end();) {
    const auto end = std::find_if(first, names.end(), [&](const Name& name) {
      return name.key != first->key || name.after.zone->set != first->after.zone->set;
    });
    if (const KeyGroup group({first, end}); group.pair_count() != 0) groups.push_back(group);
    first = end;
  }
  std::ranges::stable_sort(groups, {}, &KeyGroup::pair_count);

  Found found;
  std::size_t budget = 1'000'000 + 8 * names.size();
  for (const KeyGroup& group : groups) {
    group.pair_count() <= budget ? group.compare_all(found) : group.compare_some(found);
    budget -= std::min(budget, group.pair_count());
  }
  for (std::vector<Pair>* pairs : {&found.all, &found.between_holders}) {
    std::ranges::sort(*pairs);
    pairs->erase(std::unique(pairs->begin(), pairs->end()), pairs->end());
  }
  return found;
}

}  // namespace idngate::review
