#pragma once

#include <set>
#include <unordered_set>

#include "service/ledger/offline.hpp"
#include "service/portfolio/check.hpp"

namespace idngate::ledger {

struct ImportOptions {
  portfolio::CheckOptions check;
  bool keep_refused = false;
  bool keep_colliding = false;
  bool adopt = false;
};

struct ImportResult {
  enum class Status { imported, unchanged, kept, refused, colliding };

  Status status = Status::imported;
  std::string cause;
};

constexpr std::array<std::string_view, 5> import_status_words = {"imported", "unchanged", "kept", "refused",
                                                                 "colliding"};

/// Claims a registry's existing names, by the same rules as the service, and restores exports.
class Importer {
 public:
  /// Large, because each transaction rewrites most pages of the index on labels. One takes up to a
  /// second.
  static constexpr std::size_t batch_size = 50'000;

  Importer(OfflineLedger& ledger, ImportOptions options);

  /// Needs no store, so another thread may check the next batch while this one is imported.
  std::vector<Verdict> check(std::span<const portfolio::Record> records) const;

  /// Takes one transaction, and gives a result for each record.
  std::vector<ImportResult> import(std::span<const portfolio::Record> records, std::vector<Verdict> verdicts);

 private:
  ImportResult claim(const portfolio::Record& record, Verdict& verdict, bundle::Draft& draft) const;
  ImportResult restore(const portfolio::Record& record, const Verdict& verdict, bundle::Draft& draft);
  ImportResult plan(const portfolio::Record& record, Verdict& verdict, bundle::Draft& draft);

  OfflineLedger& ledger_;
  const ImportOptions options_;
  std::unordered_set<bundle::Position>
      restored_;  ///< The bundles whose input labels the export has had so far.
  std::set<std::string, std::less<>> zones_with_names_;  ///< Before the import.
};

}  // namespace idngate::ledger
