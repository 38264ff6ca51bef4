#include "tests/unit/core/bundle/registry.hpp"
#include "tests/unit/core/table/random_table.hpp"

namespace idngate::test {
namespace {

using bundle::HeldName;

std::vector<HeldName> held_names(const bundle::Draft& draft) {
  std::map<bundle::Position, HeldName> by_id;
  for (const bundle::Change& change : draft.changes()) {
    by_id[change.name.id] = change.name;
    if (change.action == bundle::Action::release) by_id.erase(change.name.id);
  }
  std::vector<HeldName> names;
  names.reserve(by_id.size());
  for (const auto& entry : by_id) names.push_back(entry.second);
  return names;
}

std::string in_unicode(const HeldName& name) {
  return concat(to_utf8(bundle::code_points_of(name.label)), '.', name.zone);
}

void change_at_random(Registry& registry, Dice& dice) {
  const std::vector<HeldName> names = held_names(registry.held());
  const auto any_name = [&] {
    return concat(to_utf8(dice.text(alphabet, 1, 3)), dice.one_in(2) ? ".test" : ".other");
  };
  const bundle::Holder& holder = dice.one_in(3) ? boris : anna;
  const std::size_t kind = names.empty() ? 9 : dice.below(10);
  if (kind == 0) {
    using enum bundle::Members;
    registry.release(in_unicode(dice.pick(names)), dice.pick(std::array{refuse, cascade, promote}));
  } else if (kind == 1) {
    registry.transfer(in_unicode(dice.pick(names)), holder);
  } else {
    std::vector<std::string> variants;
    if (kind < 4) variants.push_back(any_name());
    registry.claim(any_name(), holder, dice.pick(std::array{"one", "two", ""}), variants);
  }
}

void require_bundles_apart(Registry& registry) {
  const std::vector<HeldName> names = held_names(registry.held());
  const collision::Relation& relation = *registry.held().policies().find("test")->policy->relation;
  for (const HeldName& one : names) {
    REQUIRE(std::ranges::count(registry.held().bundle(one.bundle), bundle::Role::input, &HeldName::role) ==
            1);
    const Label label = bundle::code_points_of(one.label);
    for (const HeldName& other : names) {
      if (one.bundle == other.bundle) {
        REQUIRE(one.holder == other.holder);
      } else if (one.label == other.label ||
                 relation.collide({label}, {bundle::code_points_of(other.label)})) {
        FAIL(concat(in_unicode(one), " collides with ", in_unicode(other)));
      }
    }
  }
}

}  // namespace

TEST_CASE("after any changes, under any tags, no two labels of different bundles collide") {
  std::map<bundle::Role, std::size_t> roles;
  for (std::uint64_t seed = 1; seed <= 300; ++seed) {
    Dice dice(seed);
    const Files files{{"one", RandomTable(dice).as_lgr()},
                      {"two", RandomTable(dice).as_text()},
                      {"zone.json", concat(R"({"zones": ["test", "other"], "ascii": "allow", "idna": ")",
                                           dice.pick(idna_words), R"(", "variants": {"set": "s", "mode": ")",
                                           dice.one_in(3) ? "allocate" : "table", R"("}, "tables": [
                         {"tag": "one", "file": "one"}, {"tag": "two", "file": "two"}]})")}};
    INFO(concat("seed ", seed));
    Registry registry(files);
    for (int step = 1; step <= 60; ++step) {
      change_at_random(registry, dice);
      if (step % 10 == 0) require_bundles_apart(registry);
    }
    for (const HeldName& name : held_names(registry.held())) ++roles[name.role];
  }
  for (const bundle::Role role : {bundle::Role::input, bundle::Role::member, bundle::Role::activated})
    CHECK(roles[role] > 100);
}

}  // namespace idngate::test
