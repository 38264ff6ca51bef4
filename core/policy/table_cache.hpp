#pragma once

#include "core/policy/compiled.hpp"
#include "core/policy/files.hpp"
#include "core/policy/zone_file.hpp"

namespace idngate {

/// Reads the files of one load, and builds each distinct table and table list once, however
/// many zones name it. Tables that `earlier` has are not built at all.
class TableCache {
 public:
  TableCache(std::string directory, const Compiled& earlier, Diagnostics& diagnostics)
      : directory_(std::move(directory)), earlier_(earlier), diagnostics_(diagnostics) {}

  /// Throws InputError if the file cannot be read.
  std::string read(const std::string& path);
  std::string read(const FileReference& reference);
  std::string resolve(const FileReference& reference) const;

  /// Gives `policy` its tables, unless `report` fails. Returns the recipe of its mappings.
  std::string equip(Policy& policy, const ZoneFile& file, FileReport& report);

  const FileDigests& digests() const { return digests_; }
  Compiled& compiled() { return compiled_; }

  /// A digest of all content in the order of reading. Paths are left out, since replicas differ in them.
  std::string revision() const;

 private:
  struct Loaded {
    TableFile file;  ///< Without content if the file has faults.
    std::string digest;
  };
  struct SharedList {
    std::shared_ptr<const TableList> tables;
    std::string content_digest;
  };

  void note_digest(const std::string& path, const std::string& found);
  bool recognize(const std::string& path);
  const Loaded& load(const FileReference& reference, FileReport& report);
  Compiled::Table compile(const std::string& path, const std::string& digest, std::string_view bytes);
  SharedList build_list(const ZoneFile& file, FileReport& report);
  std::shared_ptr<const table::Table> compose(const TableReference& reference, const ZoneFile& file,
                                              ZoneTable& result, std::string& recipe, FileReport& report);

  std::string directory_;
  const Compiled& earlier_;
  Compiled compiled_;
  Diagnostics& diagnostics_;
  FileDigests digests_;
  std::string all_content_;
  std::unordered_map<std::string, Loaded> by_path_;
  std::unordered_map<std::string, SharedList> lists_;
};

}  // namespace idngate
