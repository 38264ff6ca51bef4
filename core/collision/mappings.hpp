#pragma once

#include <deque>

#include "core/table/table.hpp"
#include "core/table/variants/settings.hpp"

namespace idngate::collision {

/// A table whose variant mappings count for collisions.
struct Source {
  std::string name;  ///< For people: a tag, or a file.
  std::shared_ptr<const table::Table> table;
  table::VariantSettings settings;
  bool is_offered = false;  ///< Names are registered under it. Otherwise it only lends its mappings.
};

struct Mapping {
  std::u32string_view from;
  std::u32string_view to;
  table::Condition context;
  const Source* source;
};

/// The mappings of several tables, found by the code point that they start from. It points into the sources.
class Mappings {
 public:
  Mappings(std::span<const Source* const> sources, IdnaVersion version);
  Mappings(const Mappings&) = delete;
  Mappings& operator=(const Mappings&) = delete;

  /// Sorted. Of those that are the same and have no context, only the first source's is kept.
  std::span<const Mapping> all() const { return mappings_; }

  std::span<const Mapping> starting_with(char32_t code_point) const {
    const std::uint32_t number = groups_[code_point];
    return number == 0 ? std::span<const Mapping>() : group(number);
  }

  /// Those that start from the empty sequence (RFC 7940 section 5.3.3).
  std::span<const Mapping> insertions() const { return group(0); }

 private:
  std::span<const Mapping> group(std::uint32_t number) const {
    return all().subspan(bounds_[number], bounds_[number + 1] - bounds_[number]);
  }
  void add(const Source& source, IdnaVersion version);

  std::vector<Mapping> mappings_;
  std::deque<std::u32string> mapped_targets_;
  table::CodePointMap groups_;
  std::vector<std::size_t> bounds_;  ///< Where each group begins. Group 0 is the insertions.
};

}  // namespace idngate::collision
