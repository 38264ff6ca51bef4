#pragma once

#include <set>

#include "service/ledger/importer.hpp"

namespace idngate::ledger {

/// Compares the store with the registry's own list of names as of a time, and mends the store. It leaves
/// alone whatever changed after that time, and every zone of which the list has no name.
class Reconciler {
 public:
  using Report = std::function<void(const std::string& line)>;

  struct Counts {
    std::size_t listed = 0;
    std::size_t missing = 0;       ///< In the list, and not in the store.
    std::size_t orphaned = 0;      ///< Bundles of which the list has no name.
    std::size_t other_holder = 0;  ///< Bundles.
    std::size_t unmended = 0;      ///< Differences that need a person.
    std::size_t newer = 0;         ///< Differences that the store's later changes explain.

    bool differ() const { return missing + orphaned + other_holder + unmended != 0; }
  };

  Reconciler(OfflineLedger& ledger, bundle::Time as_of, ImportOptions options, Report report);

  /// Takes the next part of the list. It changes nothing.
  void compare(std::span<const portfolio::Record> records);

  /// After the whole list. The changes reach the store only if the ledger may write.
  Counts mend();

 private:
  void compare(const portfolio::Record& record, const bundle::Holdings& held);
  bool has_changed_since(const bundle::Bundle& bundle) const;
  void change_bundles(const std::vector<bundle::Position>& ids,
                      const std::function<bundle::Changes(const bundle::Bundle&)>& plan);
  std::vector<bundle::Position> find_orphans() const;
  bundle::Changes plan_holders(const bundle::Bundle& bundle);
  void add_missing();

  OfflineLedger& ledger_;
  const bundle::Time as_of_;
  const ImportOptions options_;
  const Report report_;
  Counts counts_;
  std::set<std::string, std::less<>> listed_zones_;
  std::unordered_set<bundle::Position> listed_bundles_;
  std::unordered_set<bundle::Position> confirmed_;  ///< Names that have the list's holder.
  std::map<bundle::Position, std::map<bundle::Position, bundle::Holder>>
      other_holders_;  ///< By bundle and name.
  std::vector<portfolio::Record> missing_;
};

}  // namespace idngate::ledger
