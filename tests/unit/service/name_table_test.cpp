#include "service/ledger/name_table.hpp"

#include "tests/unit/support.hpp"

namespace idngate::test {

TEST_CASE("the packed table of names agrees with a map, as it grows and shrinks") {
  Dice dice(1);
  ledger::NameTable table;
  std::map<std::string, bundle::HeldName> expected;
  for (bundle::Position step = 1; step <= 20'000; ++step) {
    bundle::HeldName name{.zone = dice.one_in(2) ? "one" : "two",
                          .label = dice.text(std::string_view("abcdef"), 1, 4),
                          .tag = dice.text(std::string_view("xy"), 0, 2),
                          .holder = {concat('r', dice.below(50)), std::string(dice.below(256), 'c')},
                          .id = step,
                          .bundle = static_cast<bundle::Position>(dice.below(700))};
    const std::optional<ledger::Slot> slot = table.find(name.zone, name.label);
    REQUIRE(slot.has_value() == expected.contains(name.name()));
    if (!slot) {
      table.insert(name);
    } else {
      const bundle::HeldName& known = expected[name.name()];
      const bundle::HeldName found = table.at(*slot);
      REQUIRE((found.holder == known.holder && found.tag == known.tag && found.id == known.id));
      name.bundle = known.bundle;
      dice.one_in(2) ? table.update(*slot, name) : table.erase(*slot);
    }
    expected[name.name()] = name;
    if (slot && !table.is_used(*slot)) expected.erase(name.name());
  }
  CHECK(table.size() == expected.size());
  for (bundle::Position id = 0; id < 700; ++id) {
    std::vector<bundle::HeldName> found;
    table.collect_bundle(id, found);
    CHECK(std::ssize(found) ==
          std::ranges::count_if(expected, [&](const auto& entry) { return entry.second.bundle == id; }));
  }
}

}  // namespace idngate::test
