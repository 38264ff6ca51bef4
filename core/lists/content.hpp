#pragma once

#include <map>
#include <span>

#include "core/base/date.hpp"
#include "core/base/diagnostics.hpp"
#include "core/base/patterns.hpp"

/// Lists of labels: reading them, matching names against them, and trademark notices.
namespace idngate::lists {

/// A row of a list.
struct Entry {
  std::string_view label;  ///< In ACE form. For `contains` it is a word, which need not be valid.
  std::string_view zone;   ///< Empty unless it counts only there.

  // In a DNL.
  std::string_view lookup_key;
  Moment inserted = Moment::earliest;

  // From further columns.
  std::string_view value;  ///< Without control characters.
  Period period;
};

/// What a file holds. It does not depend on keys, so all zones that read the file alike share it.
class Content {
 public:
  void add(const Entry& entry);

  /// Once, after the last entry. It sorts them and drops repeats.
  void finish();

  std::size_t size() const { return offsets_.size() + patterns.all().size(); }
  std::size_t entry_count() const { return offsets_.size(); }
  Entry at(std::size_t index) const;

  /// The index of the first entry with this label, or where it would be.
  std::size_t first_with(std::string_view label) const;

  /// Whether it has the label for all zones, or for this one.
  bool has(std::string_view label, std::string_view zone) const;

  /// The same, with that value and those dates.
  bool has_like(const Entry& entry) const;
  std::size_t different_count() const;
  /// How many different labels and patterns count in these zones.
  std::size_t count_in(std::span<const std::string> zones) const;

  Patterns patterns;
  Moment created = Moment::earliest;  ///< Of a DNL.
  std::vector<Diagnostic> warnings;
  std::string layout;  ///< For people: which column was read, and under which header.

  struct Turn {
    std::size_t starting = 0;
    std::size_t ending = 0;
  };
  /// The times that rows have.
  std::map<Moment, Turn> turns;

  /// Each zone that the reader asked about, and whether full names count there.
  std::map<std::string, bool> zones_asked;

 private:
  std::string_view line_at(std::uint32_t offset) const;

  std::string text_;  ///< A line for each entry, with tabs between the fields that it has.
  std::vector<std::uint32_t> offsets_;
  std::map<std::string, std::size_t> labels_by_zone_;
};

}  // namespace idngate::lists
