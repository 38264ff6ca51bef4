#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/policy/loader.hpp"
#include "service/base/system.hpp"

namespace idngate::ops {

/// The content of a policy directory at one moment.
struct Snapshot {
  std::vector<std::string> zone_files;
  FileDigests files;

  bool operator==(const Snapshot&) const = default;
};

/// Looks at the files of a policy. It goes by their content, so renames and swapped links need no case of
/// their own.
class FileWatch {
 public:
  explicit FileWatch(std::string directory);

  /// The directory's zone files, and what the files named in `known` hold now.
  Snapshot look(const FileDigests& known);

  /// Whether some process has the file open for writing.
  bool is_being_written(const std::string& path);

 private:
  struct Remembered {
    std::array<std::int64_t, 4> identity;
    std::string digest;
  };

  std::string digest_at(const std::string& path);
  void watch_directory_of(const std::string& path);
  void read_events();

  std::string directory_;
  std::map<std::string, Remembered> remembered_;
  Descriptor events_;
  std::map<int, std::string> watched_directories_;
  std::map<std::string, Clock::time_point> unfinished_writes_;  ///< By real path.
};

}  // namespace idngate::ops
