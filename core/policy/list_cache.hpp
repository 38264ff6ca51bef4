#pragma once

#include <set>

#include "core/policy/compiled.hpp"
#include "core/policy/policy_files.hpp"

namespace idngate {

/// Reads each list of a load once for each way to read it, and gives it its keys once for each set of keys.
/// What `earlier` has is not built at all.
class ListCache {
 public:
  ListCache(PolicyFiles& files, const Compiled& earlier, Compiled& compiled, Diagnostics& diagnostics)
      : files_(files), earlier_(earlier), compiled_(compiled), diagnostics_(diagnostics) {}

  /// Without its keys, and without content if a file has faults. Throws InputError for the zone file. The
  /// digests of the list's files must have been taken.
  lists::List load(const ListReference& list, const Settings& zone, const std::set<std::string>& all_zones);

  std::shared_ptr<const lists::KeyedContent> with_keys(const std::shared_ptr<const lists::Content>& content,
                                                       const collision::KeyMaker& keys);

 private:
  std::shared_ptr<const lists::Content> find_or_read(const FileReference& file,
                                                     const lists::Reading& reading);

  PolicyFiles& files_;
  const Compiled& earlier_;
  Compiled& compiled_;
  Diagnostics& diagnostics_;
  std::set<std::string> faulty_;  ///< Recipes whose faults have been reported.
};

}  // namespace idngate
