#pragma once

#include "core/collision/keys.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::collision {

/// A fixed list of valid labels, found by key. A label takes 17 bytes more than its ACE form.
class LabelIndex {
 public:
  void add(std::string_view ace_label) {
    entries_.push_back({{}, text_.size()});
    append(text_, ace_label, '\n');
  }

  /// Once, after the last label is added.
  void index_by(const KeyMaker& keys) {
    for (Entry& entry : entries_) entry.key = keys.key_of(label_of(entry));
    std::ranges::sort(entries_, {}, &Entry::key);
    entries_.shrink_to_fit();
    text_.shrink_to_fit();
  }

  std::size_t size() const { return entries_.size(); }

  bool has_same_lines(const LabelIndex& other) const { return text_ == other.text_; }

  template <class Predicate>
  bool any_with_key(VariantKey key, Predicate holds) const {
    return std::any_of(std::ranges::lower_bound(entries_, key, {}, &Entry::key),
                       std::ranges::upper_bound(entries_, key, {}, &Entry::key),
                       [&](const Entry& entry) { return holds(label_of(entry).view()); });
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const Entry& entry : entries_) visit(label_of(entry).view());
  }

 private:
  struct Entry {
    VariantKey key;
    std::size_t offset;
  };

  Label label_of(const Entry& entry) const {
    const std::string_view rest = std::string_view(text_).substr(entry.offset);
    return idna::from_ace(rest.substr(0, rest.find('\n'))).value();
  }

  std::vector<Entry> entries_;
  std::string text_;
};

}  // namespace idngate::collision
