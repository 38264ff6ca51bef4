#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/policy/policy.hpp"

namespace idngate::review {

/// What makes names collide under one policy set, and perhaps not under another. Most names have no piece
/// that a change is about, and need no closer look. Safe to share between threads.
class DroppedMappings {
 public:
  DroppedMappings(const PolicySet& from, const PolicySet& to);

  /// False if every name that collides with this label of a zone of `from` does so under `to` as well.
  bool touch(const Zone& zone, std::u32string_view label) const;
  /// The labels that differ from this one by one such mapping.
  std::vector<std::u32string> labels_near(const Zone& zone, std::u32string_view label) const;

 private:
  struct Dropped {
    std::multimap<std::u32string, std::u32string, std::less<>> replacements;
    bool touches_all = false;
  };

  std::map<std::pair<const Policy*, const Policy*>, Dropped> by_policies_;
  std::map<const Zone*, const Dropped*> by_zone_;
};

}  // namespace idngate::review
