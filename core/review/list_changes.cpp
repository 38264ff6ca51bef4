#include "core/review/list_changes.hpp"

#include <set>

#include "core/base/unicode.hpp"
#include "core/base/yield.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::review {

std::vector<Change> ListChanges::between(const Policy& before, const Policy& after) {
  std::map<std::string, std::pair<Contents, Contents>> by_name;
  for (const lists::List& list : before.lists) by_name[list.name].first.push_back(list.content.get());
  for (const lists::List& list : after.lists) by_name[list.name].second.push_back(list.content.get());

  std::vector<Change> changes;
  for (const auto& [name, contents] : by_name) {
    const std::string subject = name == lists::reserved_name ? "reserved" : concat("list ", name, ':');
    for (const Change::Kind kind : {Change::Kind::removed, Change::Kind::added}) {
      const std::vector<std::string>& labels = kind == Change::Kind::removed
                                                   ? only_in(contents.first, contents.second)
                                                   : only_in(contents.second, contents.first);
      if (labels_ == Labels::named) {
        for (const std::string& label : labels) changes.push_back({kind, "", concat(subject, ' ', label)});
      } else if (!labels.empty()) {
        changes.push_back({kind, "",
                           concat(name == lists::reserved_name ? "reserved:" : subject, ' ', labels.size(),
                                  labels.size() == 1 ? " label" : " labels")});
      }
    }
  }
  return changes;
}

const std::vector<std::string>& ListChanges::only_in(const Contents& own, const Contents& others) {
  const auto [known, is_new] = known_.try_emplace({own, others});
  if (!is_new) return known->second;

  std::set<std::string> found;
  for (const lists::Content* content : own) {
    if (contains(others, content)) continue;
    for (std::size_t i = 0; i < content->entry_count(); ++i) {
      if (i % 1024 == 0) yield_between_steps();
      const lists::Entry entry = content->at(i);
      if (std::ranges::any_of(others, [&](const lists::Content* other) { return other->has_like(entry); }))
        continue;
      found.insert(concat("label ", to_utf8(idna::from_ace(entry.label).value()),
                          entry.zone.empty() ? "" : ".", entry.zone));
    }
    for (const std::string& pattern : content->patterns.all()) {
      if (std::ranges::none_of(
              others, [&](const lists::Content* other) { return contains(other->patterns.all(), pattern); }))
        found.insert(concat("pattern ", pattern));
    }
  }
  return known->second = {found.begin(), found.end()};
}

}  // namespace idngate::review
