#include "core/table/write_lgr.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

/// Two zones: one with a table that is put together from three files, and one with a table that has a
/// warning.
Files whole_policy() {
  return {{"a.json",
           R"({"zones": ["a"], "idna": "2008", "include": [{"file": "more.txt", "effective": "2001-01-01"}],
          "variants": {"mode": "block", "from": "variants.xml", "skip_types": ["unused"]},
          "tables": [{"tag": "t", "file": "base.txt"}]})"},
          {"base.txt", "U+0061..U+007A"},
          {"more.txt", "U+00FC"},
          {"variants.xml",
           lgr(R"(<char cp="00FC"><var cp="0075" type="near"/><var cp="0076" type="far"/></char>)")},
          {"b.json", R"({"zones": ["b"], "tables": [{"tag": "t", "file": "own.txt"}]})"},
          {"own.txt", "Letters\nU+00E9"},
          {"copy.txt", "Letters\nU+00E9"}};
}

Files edited(const std::string& file, std::string_view from, std::string_view to) {
  Files files = whole_policy();
  std::string& text = files.at(file);
  text.replace(text.find(from), from.size(), to);
  return files;
}

std::string describe(const LoadResult& loaded) {
  std::string text;
  for (Diagnostic diagnostic : loaded.diagnostics.all()) {
    diagnostic.file.erase(0, diagnostic.file.rfind('/') + 1);
    append(text, to_string(diagnostic), '\n');
  }
  if (!loaded.policies) return text;
  append(text, loaded.policies->revision(), '\n');
  for (const Zone& zone : loaded.policies->zones()) {
    const table::Definition& definition = zone.policy->tables->all()[0].table->definition();
    append(text, zone.policy->relation->keys().fingerprint(), zone.policy->collision_digest,
           table::write_lgr(definition, {}));
    for (const table::Entry& entry : definition.entries) append(text, static_cast<int>(entry.effective), ' ');
  }
  return text;
}

const table::Table* table_of(const LoadResult& loaded, std::string_view zone) {
  return loaded.policies->find(zone)->policy->tables->all()[0].table.get();
}

}  // namespace

TEST_CASE("a load gives the same result whichever load came before it") {
  const std::vector<Files> versions = {whole_policy(),
                                       edited("base.txt", "007A", "0079"),
                                       edited("more.txt", "00FC", "00F6"),
                                       edited("variants.xml", "0075", "0077"),
                                       edited("a.json", "2001", "2002"),
                                       edited("a.json", "2008", "2003"),
                                       edited("a.json", "block", "off"),
                                       edited("a.json", R"("unused")", R"("near")"),
                                       edited("a.json", R"("unused")", R"("near", "far")"),
                                       edited("a.json", R"("unused")", R"("near far")"),
                                       edited("b.json", "own.txt", "copy.txt"),
                                       edited("own.txt", "Letters", "# Letters"),
                                       edited("own.txt", "00E9", "00EZ")};
  for (const Files& after : versions) {
    const std::string fresh = describe(try_load(after));
    for (const Files& before : versions) {
      const LoadResult earlier = try_load(before);
      CHECK((describe(earlier) == fresh) == (before == after));
      CHECK(describe(try_load(after, earlier.compiled)) == fresh);
    }
  }
}

TEST_CASE("a load builds only what has changed, and keeps nothing that it does not use") {
  const LoadResult first = try_load(whole_policy());
  const LoadResult second = try_load(edited("own.txt", "00E9", "00E8"), first.compiled);
  CHECK(table_of(second, "a") == table_of(first, "a"));
  CHECK(second.policies->find("a")->policy->relation == first.policies->find("a")->policy->relation);
  CHECK(second.compiled.tables.size() == first.compiled.tables.size());

  const LoadResult third = try_load(edited("more.txt", "00FC", "00F6"), first.compiled);
  CHECK(table_of(third, "b") == table_of(first, "b"));
  CHECK(has(describe(third), "own.txt:1: warning: this line is read as a heading"));
}

}  // namespace idngate::test
