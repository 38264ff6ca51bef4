#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/review/diff.hpp"

namespace idngate::review {

/// The labels and patterns that lists and reserved files gain or lose. Many zones share a list, so each pair
/// of contents is compared once.
class ListChanges {
 public:
  using Contents = std::vector<const lists::Content*>;

  explicit ListChanges(Labels labels) : labels_(labels) {}

  /// Their places are empty.
  std::vector<Change> between(const Policy& before, const Policy& after);

 private:
  void add(Change::Kind kind, const std::string& subject, const std::vector<std::string>& entries,
           std::vector<Change>& changes) const;
  /// What the first have and the others lack.
  const std::vector<std::string>& only_in(const Contents& own, const Contents& others);

  const Labels labels_;
  std::map<std::pair<Contents, Contents>, std::vector<std::string>> known_;
};

/// A warning for each list that both have, and that loses more than a tenth of its labels, as after a
/// download that was cut short.
std::vector<std::string> warnings_of_shrinking_lists(const PolicySet& before, const PolicySet& after);

}  // namespace idngate::review
