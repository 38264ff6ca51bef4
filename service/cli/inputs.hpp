#pragma once

#include <fstream>
#include <span>

#include "core/check/record.hpp"
#include "core/table/model.hpp"
#include "service/cli/commands.hpp"
#include "service/ledger/offline.hpp"

/// What several commands read. Each function throws std::runtime_error with a message for the user.
namespace idngate::cli {

/// The given directory, or the shipped policies if none is given.
std::string policy_directory(const std::string& given);

/// The URL of the zone files' schema that came with this program.
std::string schema_address();

/// Tells of warnings.
std::shared_ptr<const PolicySet> load_or_fail(const std::string& given);

/// For a name in any spelling.
const Zone& zone_or_fail(const PolicySet& policies, const std::string& name);
/// That one zone, or all if the name is empty.
std::span<const Zone> zones_or_fail(const PolicySet& policies, const std::string& name);

/// Now if `text` is empty.
Moment moment_or_fail(const std::string& text);

std::int64_t time_or_fail(std::string_view flag, const std::string& text);

/// A file, or standard input for "-" or no name.
class InputFile {
 public:
  explicit InputFile(const std::string& path);

  std::istream& stream();
  const std::string& name() const { return name_; }

 private:
  std::string name_;
  std::ifstream file_;
};

/// For messages.
std::string name_of_input(const std::string& path);

/// Streams a file of names. An error names the file and the line.
input::Facts read_names(const NamesOptions& options, input::Holders holders,
                        const std::vector<const PolicySet*>& policies,
                        const std::function<void(input::Record&)>& take);

/// The whole file, so that its faults show before anything is changed.
input::Facts read_names_into(input::RecordList& list, const NamesOptions& options, input::Holders holders,
                             const PolicySet& policies);

RecordRules rules_of(const NamesOptions& options);

/// Every stage that needs no store.
Verdict check_whole(const PolicySet& policies, const input::Record& record, const RecordRules& rules);

inline ledger::StoreAddress address_of(const BundlesOptions& options) {
  return {options.store, options.store_id};
}

/// In one transaction, during which the service's claims wait.
constexpr std::size_t changes_at_once = 50'000;

/// Whether a transaction takes a further row. One row can activate thousands of names.
inline bool has_room(const bundle::Draft& draft, std::size_t rows) {
  return std::max(draft.changes().size(), rows) < changes_at_once;
}

struct TableOnDisk {
  std::string bytes;
  table::Definition definition;
};

/// Throws std::runtime_error with every fault of the file.
TableOnDisk table_or_fail(const std::string& path);

}  // namespace idngate::cli
