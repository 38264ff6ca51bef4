#include "core/review/list_changes.hpp"

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "core/base/yield.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::review {
namespace {

using Contents = ListChanges::Contents;
/// By subject, such as "list own": its files before and after.
using ContentPairs = std::map<std::string, std::pair<Contents, Contents>>;

enum class Exceptions { included, left_out };

ContentPairs contents_of(const Policy& before, const Policy& after, Exceptions exceptions) {
  ContentPairs pairs;
  const auto add = [&](const Policy& policy, Contents std::pair<Contents, Contents>::*side) {
    for (const lists::List& list : policy.lists) {
      const std::string subject = list.is_reserved() ? "reserved" : concat("list ", list.name);
      (pairs[subject].*side).push_back(list.content.get());
      if (list.except && exceptions == Exceptions::included)
        (pairs[concat("exceptions of ", subject)].*side).push_back(list.except.get());
    }
  };
  add(before, &std::pair<Contents, Contents>::first);
  add(after, &std::pair<Contents, Contents>::second);
  return pairs;
}

std::string entry_in_words(const lists::Entry& entry) {
  std::string words =
      concat("label ", idna::in_unicode(entry.label), entry.zone.empty() ? "" : ".", entry.zone);
  if (!entry.value.empty()) append(words, " (", entry.value, ')');
  if (entry.period.effective != Moment::earliest) append(words, " from ", to_string(entry.period.effective));
  if (entry.period.until != Moment::latest) append(words, " until ", to_string(entry.period.until));
  return words;
}

std::vector<std::string_view> patterns_only_in(const lists::Content& own, const Contents& others) {
  std::set<std::string_view> missing(own.patterns.all().begin(), own.patterns.all().end());
  for (const lists::Content* other : others) {
    for (const std::string& pattern : other->patterns.all()) missing.erase(pattern);
  }
  return {missing.begin(), missing.end()};
}

/// Entries are sorted, so one pass over each file will do.
std::size_t count_only_in(const lists::Content& own, const Contents& others) {
  std::size_t missing = patterns_only_in(own, others).size();
  std::vector<std::size_t> places(others.size());
  std::string_view last;
  for (std::size_t i = 0; i < own.entry_count(); ++i) {
    if (i % 4096 == 0) yield_between_steps();
    const std::string_view label = own.at(i).label;
    if (std::exchange(last, label) == label) continue;
    bool is_kept = false;
    for (std::size_t k = 0; k < others.size(); ++k) {
      while (places[k] < others[k]->entry_count() && others[k]->at(places[k]).label < label) ++places[k];
      is_kept |= places[k] < others[k]->entry_count() && others[k]->at(places[k]).label == label;
    }
    missing += is_kept ? 0 : 1;
  }
  return missing;
}

}  // namespace

std::vector<Change> ListChanges::between(const Policy& before, const Policy& after) {
  std::vector<Change> changes;
  for (const auto& [subject, contents] : contents_of(before, after, Exceptions::included)) {
    add(Change::Kind::removed, subject, only_in(contents.first, contents.second), changes);
    add(Change::Kind::added, subject, only_in(contents.second, contents.first), changes);
  }
  return changes;
}

void ListChanges::add(Change::Kind kind, const std::string& subject, const std::vector<std::string>& entries,
                      std::vector<Change>& changes) const {
  constexpr std::size_t few = 10;
  const std::size_t shown = labels_ == Labels::counted ? 0 : labels_ == Labels::named ? entries.size() : few;
  for (const std::string& entry : std::span(entries).first(std::min(shown, entries.size())))
    changes.push_back({kind, "", concat(subject, subject == "reserved" ? " " : ": ", entry)});
  if (entries.size() <= shown) return;
  changes.push_back({kind, "",
                     concat(subject, ": ", entries.size(), entries.size() == 1 ? " label" : " labels",
                            shown == 0 ? "" : " in all")});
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
      if (std::ranges::none_of(others, [&](const lists::Content* other) { return other->has_like(entry); }))
        found.insert(entry_in_words(entry));
    }
    for (const std::string_view pattern : patterns_only_in(*content, others))
      found.insert(concat("pattern ", pattern));
  }
  return known->second = {found.begin(), found.end()};
}

std::vector<std::string> warnings_of_shrinking_lists(const PolicySet& before, const PolicySet& after) {
  std::vector<std::string> warnings;
  std::set<std::pair<Contents, Contents>> seen;
  for (const Zone& zone : after.zones()) {
    const Zone* old = before.find(zone.name);
    if (old == nullptr) continue;
    for (const auto& [subject, contents] : contents_of(*old->policy, *zone.policy, Exceptions::left_out)) {
      if (contents.second.empty() || !seen.insert(contents).second) continue;
      std::size_t all = 0;
      std::size_t lost = 0;
      for (const lists::Content* content : contents.first) {
        all += content->different_count();
        if (!contains(contents.second, content)) lost += count_only_in(*content, contents.second);
      }
      if (10 * lost > all)
        warnings.push_back(to_string(
            {Severity::warning, zone.policy->file, 0,
             concat(subject, " of zone ", zone.name, " loses ", lost, " of its ", all, " labels")}));
    }
  }
  return warnings;
}

}  // namespace idngate::review
