#include "core/review/export.hpp"

#include <algorithm>
#include <filesystem>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/review/look_alikes.hpp"
#include "service/cli/commands.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {
namespace {

/// A tag may have a slash in it.
std::string file_name_of(const Zone& zone, const ZoneTable& table) {
  std::string name = zone.name + '_';
  for (const char c : table.tag) {
    const auto code = static_cast<char32_t>(c);
    name += is_ldh(static_cast<char32_t>(to_lower(c))) ? std::string(1, c) : concat('%', hex(code).substr(2));
  }
  return name + ".xml";
}

void export_one(const Zone& zone, const ZoneTable& table, const std::string& directory) {
  const review::ExportedTable exported = review::export_table(zone, table);
  std::string place;
  if (directory.empty()) {
    print(exported.xml);
  } else {
    const std::string path = std::filesystem::path(directory) / file_name_of(zone, table);
    write_file(path, exported.xml);
    print(concat("Wrote ", path, '\n'));
    place = path + ": ";
  }
  for (const std::string& rule : exported.not_expressed)
    tell(concat(place, "not expressed in the LGR: ", printable(rule)));
  if (!exported.has_language)
    tell(concat(place, "no <language> is written, because no tag or alias of the table is one of RFC 5646"));
  for (const std::string& item : exported.header_lacks)
    tell(concat(place, "for IANA, the header still lacks ", item));
}

const ZoneTable& table_to_export(const Zone& zone, const std::string& tag) {
  const TableList& tables = *zone.policy->tables;
  const ZoneTable* table = tag.empty() && tables.all().size() == 1 ? tables.all().data() : tables.find(tag);
  if (table == nullptr)
    throw std::runtime_error(concat(
        "zone ", zone.name,
        tables.all().empty() ? " has no tables" : concat(" needs --tag with one of ", tables.list_tags())));
  if (table->takes_any_label())
    throw std::runtime_error(concat("the tag ", table->tag, " has no table to export: its file is null"));
  return *table;
}

void export_all(std::span<const Zone> zones, const std::string& directory) {
  std::size_t count = 0;
  for (const Zone& zone : zones) {
    for (const ZoneTable& table : zone.policy->tables->all()) {
      if (table.takes_any_label()) continue;
      export_one(zone, table, directory);
      ++count;
    }
  }
  if (count == 0) throw std::runtime_error("there is no table to export");
}

}  // namespace

int export_tables(const ExportOptions& options) {
  if (options.zone.empty() && !options.all && !options.look_alikes)
    throw std::runtime_error("export needs --zone, --all or --look-alikes");
  const auto policies = load_or_fail(options.policies);
  const std::span<const Zone> zones = zones_or_fail(*policies, options.zone);
  if (options.look_alikes) {
    print(review::look_alike_table());
  } else if (options.all) {
    export_all(zones, options.out);
  } else {
    export_one(zones[0], table_to_export(zones[0], options.tag), options.out);
  }
  return exit_clean;
}

}  // namespace idngate::cli
