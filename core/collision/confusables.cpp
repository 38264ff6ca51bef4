#include "core/collision/confusables.hpp"

#include <unicode/uspoof.h>

#include <map>

#include "core/base/text.hpp"
#include "core/idna/protocol.hpp"
#include "core/table/read/entries.hpp"

namespace idngate::collision {
namespace {

std::map<icu::UnicodeString, std::u32string> code_points_by_skeleton() {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUSpoofCheckerPointer checker(uspoof_open(&status));
  const icu::UnicodeSet assigned(u"[^[:Cn:][:Co:][:Cs:]]", status);
  std::map<icu::UnicodeString, std::u32string> groups;
  icu::UnicodeString skeleton;
  for (int range = 0; range < assigned.getRangeCount(); ++range) {
    for (UChar32 c = assigned.getRangeStart(range); c <= assigned.getRangeEnd(range); ++c) {
      const icu::UnicodeString own(c);
      uspoof_getSkeletonUnicodeString(checker.getAlias(), 0, own, skeleton, &status);
      if (skeleton != own) groups[skeleton] += static_cast<char32_t>(c);
    }
  }
  // Most code points are their own skeleton. They matter only where another has it too.
  for (auto& [shared, members] : groups) {
    if (shared.countChar32() != 1) continue;
    uspoof_getSkeletonUnicodeString(checker.getAlias(), 0, shared, skeleton, &status);
    if (skeleton == shared) members += static_cast<char32_t>(shared.char32At(0));
  }
  if (U_FAILURE(status)) throw std::runtime_error(concat("ICU has no skeletons: ", u_errorName(status)));
  return groups;
}

table::Definition make_definition() {
  table::Definition definition;
  for (auto& [skeleton, members] : code_points_by_skeleton()) {
    if (members.size() < 2) continue;
    std::erase_if(members, [](char32_t c) {
      return idna::is_never_valid(IdnaVersion::idna2008, c) && idna::is_never_valid(IdnaVersion::idna2003, c);
    });
    for (const char32_t one : members) {
      table::Entry entry{{one}};
      for (const char32_t other : members) {
        if (other != one && std::max(one, other) >= 0x80) entry.variants.push_back({{other}});
      }
      if (!entry.variants.empty()) definition.entries.push_back(std::move(entry));
    }
  }
  sort_entries(definition);
  return definition;
}

}  // namespace

const std::shared_ptr<const table::Table>& confusables() {
  static const auto table = std::make_shared<const table::Table>(make_definition());
  return table;
}

}  // namespace idngate::collision
