#pragma once

#include <span>

#include "core/idna/label.hpp"
#include "core/table/actions.hpp"
#include "core/table/code_point_map.hpp"

namespace idngate::table {

/// What a table says of a label (RFC 7940 section 8.1).
struct Judgement {
  Positions unlisted = 0;            ///< Code points that no entry covers.
  Positions misplaced = 0;           ///< Code points whose entries all fail their context.
  const Outcome* outcome = nullptr;  ///< Null unless every code point is a member.
  Day effective = Day::earliest;     ///< From when all its entries are in force.

  bool is_eligible() const { return outcome != nullptr && !outcome->refuses(); }
};

/// A stretch of a label and the entry that it was read as.
struct Piece {
  Span span;
  const Entry* entry;  ///< For a misplaced code point, the entry that failed. Null for an unlisted one.
  TypeSet types;
};

/// A definition with the indexes that make it fast. Immutable, and safe to share between threads.
class Table {
 public:
  explicit Table(Definition definition);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  const Definition& definition() const { return definition_; }
  const RuleSet& rules() const { return rules_; }
  const ActionList& actions() const { return actions_; }

  Judgement judge(std::u32string_view label) const;

  /// The same by the letter of the RFC, without shortcuts, and telling how the label was read.
  Judgement judge_in_pieces(std::u32string_view label, std::vector<Piece>& pieces) const;

  /// The entries that begin with this code point, shortest first.
  std::span<const Entry> entries_from(char32_t code_point) const {
    const Slot& found = slot(code_point);
    return {definition_.entries.data() + found.first_entry, found.entry_count};
  }

  bool is_in_a_sequence(char32_t code_point) const { return slot(code_point).is_in_a_sequence; }

  ClassBits classes_of(char32_t code_point) const {
    const Slot& found = slot(code_point);
    return &found == slots_.data() ? rules_.classes_of(code_point) : found.classes;
  }

  /// Bounds on a label's variants that cost one look-up a code point. Mappings of the types `without` do not
  /// count.
  struct Reach {
    double variant_count;
    TypeSet types;
  };
  Reach reach(std::u32string_view label, TypeSet without = 0) const;

 private:
  /// All that a check needs of a code point, in half a cache line.
  struct Slot {
    ClassBits classes = 0;
    TypeSet own_types = 0;  ///< What the code point records as it stands, if `is_simple`.
    Id first_entry = 0;
    std::uint32_t entry_count = 0;
    bool is_simple = false;  ///< One entry, always in force, with no context and no conditional type.
    bool is_in_a_sequence = false;
  };

  const Slot& slot(char32_t code_point) const { return slots_[slot_ids_[code_point]]; }
  Slot& slot_to_fill(char32_t code_point);
  void index(const Entry& entry);
  Judgement judge_by_entries(std::u32string_view label, std::span<ClassBits> classes) const;
  TypeSet own_types(const Entry& entry, Span span, Matcher& matcher) const;
  Piece read_piece(std::u32string_view label, std::size_t at, Matcher& matcher, Judgement& judgement) const;

  Definition definition_;
  RuleSet rules_;
  ActionList actions_;
  CodePointMap slot_ids_;
  std::vector<Slot> slots_ = std::vector<Slot>(1);  ///< The first stands for every unknown code point.
};

/// A whole label with its classes looked up, to match rules against.
class ClassifiedLabel {
 public:
  ClassifiedLabel(const Table& table, std::u32string_view label)
      : matcher_(table.rules(), {label, classify(table, label)}) {}
  ClassifiedLabel(const ClassifiedLabel&) = delete;
  ClassifiedLabel& operator=(const ClassifiedLabel&) = delete;

  Matcher& matcher() { return matcher_; }

 private:
  std::span<const ClassBits> classify(const Table& table, std::u32string_view label) {
    for (std::size_t i = 0; i < label.size(); ++i) classes_.at(i) = table.classes_of(label[i]);
    return {classes_.data(), label.size()};
  }

  std::array<ClassBits, max_label_length> classes_;
  Matcher matcher_;
};

}  // namespace idngate::table
