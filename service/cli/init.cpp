#include <filesystem>
#include <set>

#include "core/base/unicode.hpp"
#include "core/check/load.hpp"
#include "core/idna/mapping.hpp"
#include "core/review/lint.hpp"
#include "core/review/look_alikes.hpp"
#include "core/review/starter.hpp"
#include "core/table/read/read.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {
namespace {

namespace fs = std::filesystem;

/// Content by path, below the new directory.
using Files = std::map<std::string, std::string>;

class TemporaryDirectory {
 public:
  TemporaryDirectory() : path_(fs::temp_directory_path() / "idngate-init-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr)
      throw std::runtime_error(concat("cannot make a temporary directory: ", last_system_error()));
  }
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

/// `argument` is FILE or TAG=FILE.
void add_table(const std::string& argument, review::StarterZone& zone, Files& files) {
  const std::size_t equals = fs::exists(argument) ? std::string::npos : argument.find('=');
  const fs::path path = argument.substr(equals + 1);
  auto [bytes, definition] = table_or_fail(path);

  if (definition.format == table::Format::text)
    tell(concat(path.string(),
                ": a rule that stands only in this table's comments is not enforced; write it in the zone "
                "file, as rules.must_match or rules.must_not_match"));

  const std::string file = "tables" / path.filename();
  const bool is_common =
      equals == std::string::npos && review::is_common_lgr(definition, path.filename().string(), bytes);
  if (!files.try_emplace(file, std::move(bytes)).second)
    throw std::runtime_error(concat("two tables are named ", path.filename().string(), "; rename one"));
  if (is_common) return zone.collide.push_back(file);

  const std::string tag = equals != std::string::npos     ? argument.substr(0, equals)
                          : !definition.languages.empty() ? definition.languages.front()
                                                          : path.stem().string();
  for (const review::StarterZone::Table& other : zone.tables) {
    if (equal_ignoring_case(other.tag, tag))
      throw std::runtime_error(concat(path.string(), " would have the tag ", tag, ", as ", other.file,
                                      " has; give it another with TAG=FILE"));
  }
  zone.tables.push_back({tag, file});
}

/// Loads the zone elsewhere first, so that a failure leaves nothing behind.
void complete(review::StarterZone& zone, Files& files) {
  const TemporaryDirectory trial;
  for (const auto& [name, content] : files) write_file(fs::path(trial.path()) / name, content);
  write_file(trial.path() + "/zone.json", write_zone_file(zone));
  const LoadResult loaded = load_policies(trial.path(), current_moment());
  if (!loaded.policies)
    throw std::runtime_error(
        concat("the zone would not load\n", join(loaded.diagnostics.lines(Severity::error), "\n")));
  zone.examples = review::find_examples(*loaded.policies, current_moment());

  Diagnostics doubts;
  FileReport report(doubts, "");
  review::warn_of_look_alikes(*loaded.policies->zones().at(0).policy, report);
  if (zone.collide.empty() && !doubts.all().empty()) {
    zone.collide.push_back(concat("tables/look-alikes-", unicode_version(), ".xml"));
    files[zone.collide[0]] = review::look_alike_table();
  }

  Diagnostics warnings;
  FileReport zone_report(warnings, zone.zone + ".json");
  review::warn_of_missing_ascii(*loaded.policies->zones().at(0).policy, zone_report);
  for (const std::string& warning : warnings.lines(Severity::warning)) tell(warning);
}

std::string for_shell(const std::string& word) {
  if (word.find_first_of(" \t\n\"'\\$`&|;<>()*?[]#~!{}") == std::string::npos) return word;
  return concat('\'', join(split(word, '\''), "'\\''"), '\'');
}

/// They lead to a first check, and to the guard.
std::vector<std::string> next_steps(const review::StarterZone& zone, const std::string& directory,
                                    const std::string& ace_name) {
  const Example& example = zone.examples.at(0);
  const std::string check = json::text_of([&](json::Writer& out) {
    out.object([&] {
      out.field("name", ace_name);
      if (!example.tag.empty()) out.field("tag", example.tag);
    });
  });
  return {concat("idngate lint ", directory),
          concat("idngate check --policies ", directory, example.tag.empty() ? "" : " --tag ",
                 for_shell(example.tag), ' ', example.name, '.', zone.zone),
          concat("idngate serve --policies ", directory, " &"),
          concat("curl --retry 5 --retry-connrefused --json ", for_shell(check),
                 " http://127.0.0.1:8080/v1/check"),
          "idngate sql postgres --table domain >guard.sql"};
}

void print_result(const review::StarterZone& zone, const fs::path& zone_file, const std::string& format) {
  const std::string example = concat(zone.examples.at(0).name, '.', zone.zone);
  const std::string ace_name =
      idna::to_valid_ace_name(IdnaVersion::idna2008, from_utf8(example)).value_or(example);
  const std::vector<std::string> steps = next_steps(zone, for_shell(zone_file.parent_path()), ace_name);
  if (format == "json") {
    return print_json([&](json::Writer& out) {
      out.field("zone_file", zone_file.string());
      out.key("tables").objects(zone.tables, [&](const review::StarterZone::Table& table) {
        out.field("tag", table.tag);
        out.field("file", table.file);
      });
      out.key("collide").array(zone.collide);
      out.field("confusables", false);  // Programs read it. The look-alikes are a file in `collide`.
      out.key("next").array(steps);
    });
  }
  print(concat("Wrote ", zone_file.string(), '\n'));
  for (const auto& [tag, file] : zone.tables) print(concat("  ", file, " has the tag ", tag, '\n'));
  for (const std::string& file : zone.collide)
    print(concat("  ", file, " lends its mappings, in variants.collide\n"));
  print(concat("Next:\n  ", join(steps, "\n  "), '\n'));
}

}  // namespace

int init_zone(const InitOptions& options) {
  const auto name = idna::to_valid_ace_name(
      IdnaVersion::idna2008,
      idna::tidy_typed_name(options.zone.substr(options.zone.starts_with('.') ? 1 : 0)));
  if (!name) throw std::runtime_error(concat(quote(options.zone), " is not a valid zone name"));
  review::StarterZone zone{.zone = *name, .schema = schema_address()};
  Files files;
  for (const std::string& argument : options.tables) add_table(argument, zone, files);
  if (zone.tables.empty())
    throw std::runtime_error(
        "a Common LGR sells nothing by itself; name a table beside it, or give it a tag with TAG=FILE");
  complete(zone, files);

  const fs::path out = options.out;
  const std::string zone_file = *name + ".json";
  files[zone_file] = write_zone_file(zone);
  // Another zone of the directory may have brought the same table.
  std::erase_if(files, [&](const auto& file) {
    if (!fs::exists(fs::symlink_status(out / file.first))) return false;
    if (file.first != zone_file && fs::is_regular_file(out / file.first) &&
        read_file(out / file.first) == file.second)
      return true;
    throw std::runtime_error(
        concat((out / file.first).string(), " exists already, and init overwrites nothing"));
  });
  for (const auto& [path, content] : files) write_file(out / path, content);
  print_result(zone, out / zone_file, options.format);
  return exit_clean;
}

}  // namespace idngate::cli
