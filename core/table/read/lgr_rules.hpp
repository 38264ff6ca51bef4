#pragma once

#include <set>

#include "core/table/read/lgr_classes.hpp"

namespace idngate::table::lgr {

/// Reads <rules> (RFC 7940 sections 6 and 7) into a definition.
class RuleReader {
 public:
  RuleReader(Definition& definition, ClassReader& classes, FileReport& report)
      : definition_(definition), classes_(classes), report_(report) {}

  /// The context of an entry or a variant. Its rule is defined later in the file.
  Condition context_of(const xml::Element& element);

  void read(const xml::Element& rules);
  void report_undefined_rules();

 private:
  /// What a node holds, directly or by reference.
  struct Contents {
    std::size_t depth = 1;
    bool has_position = false;
    bool has_anchor = false;
    bool has_look_around = false;
  };

  Id rule_named(std::string_view name, std::size_t line);
  Id defined_rule(std::string_view name, const xml::Element& element) const;
  void define_rule(const xml::Element& element);
  void read_action(const xml::Element& element);
  Id read_operator(const xml::Element& element);
  Id read_uncounted(const xml::Element& element);
  Id read_group(Operator op, const xml::Element& element);
  Id add(Node node, const xml::Element& element);

  Definition& definition_;
  ClassReader& classes_;
  FileReport& report_;
  std::map<std::string, Id, std::less<>> rule_ids_;
  std::vector<Contents> contents_;  ///< One a node.
  std::set<Id> types_in_actions_;
};

}  // namespace idngate::table::lgr
