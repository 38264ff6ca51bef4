#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/check/check.hpp"
#include "core/review/dropped_mappings.hpp"

namespace idngate::review {

/// Finds what a change of policy would let others register beside a sold name.
class LostProtection {
 public:
  LostProtection(const PolicySet& before, const PolicySet& after)
      : before_(before), after_(after), dropped_(before, after) {}

  /// A full name that collided with this one and no longer does, if possible one that is now for sale. It
  /// tries the labels that differ in one piece, and the name's first variants. `name` is a verdict under the
  /// old policy.
  std::optional<std::string> example_for(const Verdict& name) const;

 private:
  std::optional<std::string> example_among(std::span<const std::u32string> labels, const Verdict& name,
                                           std::optional<std::string>& unsold) const;

  const PolicySet& before_;
  const PolicySet& after_;
  const DroppedMappings dropped_;
};

}  // namespace idngate::review
