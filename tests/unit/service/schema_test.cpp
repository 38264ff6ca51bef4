#include "service/bundles/schema.hpp"

#include "tests/unit/support.hpp"

namespace idngate::test {

TEST_CASE("a store is migrated step by step, all or nothing, and never backwards") {
  const auto database = bundles::open_store({":memory:"});
  const std::vector<bundles::Migration> current = bundles::migrations(database->dialect());
  database->run("INSERT INTO idngate_zones VALUES ('kept', '', '', 0)", {});

  std::vector<bundles::Migration> later = current;
  later.push_back({"ALTER TABLE idngate_zones ADD COLUMN note TEXT DEFAULT 'new'"});
  later.push_back({"not SQL"});
  CHECK_THROWS_AS(migrate(*database, later), bundles::StoreUnavailable);
  CHECK(schema_version(*database) == current.size());

  later.pop_back();
  migrate(*database, later);
  CHECK(schema_version(*database) == later.size());
  CHECK(database->run("SELECT zone || ' ' || note FROM idngate_zones", {}).at(0).at(0) == "kept new");
  CHECK_THROWS_AS(migrate(*database, current), bundles::StoreUnusable);
}

}  // namespace idngate::test
