#include "core/lists/list.hpp"

#include <numeric>

#include "core/base/unicode.hpp"
#include "core/base/yield.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::lists {

std::vector<std::string> lists_to_lift(std::span<const std::string> allow, bool allow_reserved) {
  std::vector<std::string> names(allow.begin(), allow.end());
  std::erase(names, reserved_name);
  if (allow_reserved) names.emplace_back(reserved_name);
  return names;
}

KeyedContent::KeyedContent(std::shared_ptr<const Content> content, const collision::KeyMaker& keys)
    : content_(std::move(content)),
      filter_(content_->entry_count() / 4 + 1),
      starts_(content_->entry_count() + 2),
      slots_(content_->entry_count()) {
  std::vector<collision::VariantKey> by_entry(slots_.size());
  for (std::size_t i = 0; i < by_entry.size(); ++i) {
    if (i % 4096 == 0) yield_between_steps();
    by_entry[i] = keys.key_of(idna::from_ace(content_->at(i).label).value());
    ++starts_[bucket_of(by_entry[i])];
    filter_[word_of(by_entry[i])] |= bits_of(by_entry[i]);
  }
  // Each bucket is filled from its end, which leaves its start.
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (std::size_t i = by_entry.size(); i-- > 0;)
    slots_[--starts_[bucket_of(by_entry[i])]] = {static_cast<std::uint32_t>(by_entry[i]),
                                                 static_cast<std::uint32_t>(i)};
}

void List::match_until(const Candidate& candidate, const std::function<bool(const Entry&)>& visit) const {
  if (except && except->has(candidate.ace_label, candidate.zone)) return;
  if (match == Match::pattern) {
    if (content->patterns.any_matches(to_utf8(candidate.party.label))) visit({});
    return;
  }
  const auto counts = [&](const Entry& entry) {
    return (entry.zone.empty() || contains(candidate.zones, entry.zone)) &&
           (!candidate.at || entry.period.contains(*candidate.at));
  };
  // Very many entries can have the label's key, so its own are looked up.
  if (entries->any_with(candidate.key, [](const Entry&) { return true; })) {
    for (std::size_t i = content->first_with(candidate.ace_label); i < content->entry_count(); ++i) {
      const Entry entry = content->at(i);
      if (entry.label != candidate.ace_label) break;
      if (counts(entry) && visit(entry)) return;
    }
  }
  const auto visit_others = [&](std::u32string_view text, collision::VariantKey key) {
    return entries->any_with(key, [&](const Entry& entry) {
      if (entry.label == candidate.ace_label || !counts(entry)) return false;
      const Label listed = idna::from_ace(entry.label).value();
      return (listed.view() == text ||
              candidate.relation.collide({text, candidate.party.table, candidate.party.tables},
                                         {listed, nullptr, collision::Party::Tables::all_willing})) &&
             visit(entry);
    });
  };
  if (match == Match::colliding) visit_others(candidate.party.label, candidate.key);
  if (match == Match::contains)
    candidate.relation.keys().any_run(candidate.party.label, std::ref(visit_others));
}

}  // namespace idngate::lists
