#include <filesystem>
#include <set>

#include "core/check/load.hpp"
#include "core/idna/mapping.hpp"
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

void write_file(const fs::path& path, const std::string& content) {
  fs::create_directories(path.parent_path());
  std::ofstream file(path, std::ios::binary);
  if (!file.write(content.data(), std::ssize(content)).flush())
    throw std::runtime_error(concat("cannot write ", path.string(), ": ", last_system_error()));
}

/// `argument` is FILE or TAG=FILE.
void add_table(const std::string& argument, review::StarterZone& zone, Files& files) {
  const std::size_t equals = fs::exists(argument) ? std::string::npos : argument.find('=');
  const fs::path path = argument.substr(equals + 1);
  Diagnostics diagnostics;
  FileReport report(diagnostics, path);
  std::string bytes;
  table::Definition definition;
  report.attempt([&] { definition = table::read_table(bytes = read_file(path), report); });
  if (report.failed()) throw std::runtime_error(join(diagnostics.lines(Severity::error), "\n"));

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
void complete(review::StarterZone& zone, const Files& files) {
  const TemporaryDirectory trial;
  for (const auto& [name, content] : files) write_file(fs::path(trial.path()) / name, content);
  write_file(trial.path() + "/zone.json", write_zone_file(zone));
  const LoadResult loaded = load_policies(trial.path(), today());
  if (!loaded.policies)
    throw std::runtime_error(
        concat("the zone would not load\n", join(loaded.diagnostics.lines(Severity::error), "\n")));
  zone.examples = review::find_examples(*loaded.policies, today());

  Diagnostics doubts;
  FileReport report(doubts, "");
  review::warn_of_look_alikes(*loaded.policies->zones().at(0).policy, report);
  zone.confusables = zone.collide.empty() && !doubts.all().empty();
}

std::string for_shell(const std::string& word) {
  if (word.find_first_of(" \t\n\"'\\$`&|;<>()*?[]#~!{}") == std::string::npos) return word;
  return concat('\'', join(split(word, '\''), "'\\''"), '\'');
}

void print_next_steps(const review::StarterZone& zone, const fs::path& zone_file) {
  print(concat("Wrote ", zone_file.string(), '\n'));
  for (const auto& [tag, file] : zone.tables) print(concat("  ", file, " has the tag ", tag, '\n'));
  for (const std::string& file : zone.collide)
    print(concat("  ", file, " lends its mappings, in variants.collide\n"));
  if (zone.confusables)
    print("  variants.confusables is on, because the zone sells scripts with look-alike letters\n");
  const std::string directory = for_shell(zone_file.parent_path());
  const Example& example = zone.examples.at(0);
  print(concat("Next:\n  idngate lint ", directory, "\n  idngate check --policies ", directory,
               example.tag.empty() ? "" : " --tag ", for_shell(example.tag), ' ', example.name, '.',
               zone.zone, "\n  idngate bundles init --store bundles.db\n  idngate serve --policies ",
               directory, " --store bundles.db\n"));
}

}  // namespace

int init_zone(const InitOptions& options) {
  const auto name = idna::to_valid_ace_name(
      IdnaVersion::idna2008,
      idna::tidy_typed_name(options.zone.substr(options.zone.starts_with('.') ? 1 : 0)));
  if (!name) throw std::runtime_error(concat(quote(options.zone), " is not a valid zone name"));
  review::StarterZone zone{*name};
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
  print_next_steps(zone, out / zone_file);
  return exit_clean;
}

}  // namespace idngate::cli
