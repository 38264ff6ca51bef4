#pragma once

#include "core/base/diagnostics.hpp"
#include "core/lists/read.hpp"
#include "core/policy/extends.hpp"
#include "core/policy/policy.hpp"

namespace idngate {

/// A file that a zone file names.
struct FileReference {
  std::string path;
  std::size_t line = 0;
  Day effective = Day::earliest;
};

struct TableReference {
  std::string tag;
  std::vector<std::string> aliases;
  FileReference file;  ///< Without a path for `null`.
  std::vector<FileReference> includes;
  std::optional<table::VariantMode> mode;
  Period period;
  std::string version;
};

/// A named list, or a file of `reserved`.
struct ListReference {
  lists::ListSettings settings;
  FileReference file;
  std::optional<FileReference> except;
  lists::Columns columns;
  std::size_t min_labels = 0;
};

struct ZoneFile {
  Settings settings;
  std::size_t zones_line = 0;
  std::vector<TableReference> tables;
  std::vector<FileReference> includes;  ///< For every table.
  std::optional<FileReference> variants_from;
  std::vector<FileReference> collide;
  std::vector<FileReference> canonical;
  std::vector<ListReference> lists;
};

/// Reads strictly, and reports every fault. What it could read is in the result all the same.
ZoneFile read_zone_file(std::string_view bytes, FileReport& report, const ReadBase& read_base);

}  // namespace idngate
