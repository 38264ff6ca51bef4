#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

std::string zone_file(std::string_view zone, std::string_view variants, std::string_view keys = "") {
  return concat(R"({"zones": [")", zone, R"("], "variants": {"set": "s")", variants, '}', keys, '}');
}

}  // namespace

TEST_CASE("zones of a set that cannot work together are an error that names both files") {
  for (const auto& [key, second] : Files{{"idna", zone_file("b", "", R"(, "idna": "2003")")},
                                         {"variants.holder", zone_file("b", R"(, "holder": "registrar")")},
                                         {"variants.scope", zone_file("b", R"(, "scope": "table")")}}) {
    const std::string errors = diagnostics_of({{"a.json", zone_file("a", "")}, {"b.json", second}});
    const bool is_named = errors.starts_with("b.json") && has(errors, key) && has(errors, "a.json");
    CHECK_MESSAGE(is_named, errors);
  }
}

TEST_CASE("a label that one zone of a set reserves is reserved in all, with the mappings of all") {
  const TestZone zone(
      Files{{"a.json", zone_file("test", "")},
            {"b.json", zone_file("b", R"(, "mode": "block")",
                                 R"(, "reserved": ["r"], "tables": [{"tag": "t", "file": "t"}])")},
            {"r", "e"},
            {"t", "U+00E9|U+0065"}});
  CHECK(zone.faults("e") == "reserved");
  CHECK(zone.faults("é") == "reserved");
  CHECK(zone.faults("è") == "ok");
}

TEST_CASE("a zone that joins a set changes the collision rules of the others, though it brings no mapping") {
  const auto digest_beside = [](const std::string& other) {
    return TestZone(Files{{"a.json", zone_file("test", "")}, {"b.json", other}})
        .zone()
        .policy->collision_digest;
  };
  CHECK(digest_beside(R"({"zones": ["b"]})") == digest_beside(R"({"zones": ["c"]})"));
  CHECK(digest_beside(zone_file("b", "")) != digest_beside(R"({"zones": ["b"]})"));
  CHECK(digest_beside(zone_file("b", "")) != digest_beside(zone_file("c", "")));
}

TEST_CASE("a right-to-left zone can hold every label to the bidi rule") {
  const std::string zone = ace("שם");
  const auto faults = [&](std::string_view value, std::string_view label) {
    const std::string file = concat(R"({"zones": ["שם"], "rules": {"bidi_name": )", value, "}}");
    return TestZone(Files{{"z.json", file}}, zone).faults(label);
  };
  CHECK(faults("false", "1a") == "ok");
  CHECK(faults("true", "1a").starts_with("bidi_rule"));
  CHECK(faults("true", "a1") == "ok");
}

}  // namespace idngate::test
