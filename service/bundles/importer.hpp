#pragma once

#include <set>

#include "core/check/verdict.hpp"
#include "service/bundles/zone_rows.hpp"
#include "service/portfolio/record.hpp"

namespace idngate::bundles {

struct ImportOptions {
  bool dry_run = false;
  bool keep_refused = false;
  bool keep_colliding = false;
  bool adopt = false;
};

struct ImportResult {
  enum class Status { imported, unchanged, kept, refused, colliding };

  Status status;
  std::string name;  ///< In ACE form, if it has one.
  std::string cause;
};

constexpr std::array<std::string_view, 5> import_status_words = {"imported", "unchanged", "kept", "refused",
                                                                 "colliding"};

/// Claims a registry's existing names, by the same rules as the service.
class Importer {
 public:
  Importer(Database& database, const PolicySet& policies, ImportOptions options)
      : database_(database), policies_(policies), options_(options) {}

  /// Takes one transaction for each zone in the batch, and gives a result for each record.
  std::vector<ImportResult> import(std::span<const portfolio::Record> records);

 private:
  struct Item {
    const portfolio::Record& record;
    Verdict verdict;
    ImportResult& result;
  };

  void import_zone(const Zone& zone, std::span<Item> items);
  void restore_unloaded_zone(const std::string& zone, std::span<Item> items);
  bool prepare(const Zone& zone);
  std::vector<HeldName> plan(Item& item, std::span<const HeldName> neighbours) const;

  Database& database_;
  const PolicySet& policies_;
  ImportOptions options_;
  std::map<std::string, bool> is_in_store_;      ///< The zones that are prepared.
  std::map<std::string, NamesByKey> pretended_;  ///< By zone, what a dry run would have written.
};

/// Throws OtherRevision if the store keeps the zone under other rules, unless it may adopt it.
/// Returns false if the store does not know the zone.
bool require_same_rules(Database& database, const Zone& zone, bool may_adopt);

}  // namespace idngate::bundles
