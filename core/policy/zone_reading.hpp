#pragma once

#include <set>

#include "core/policy/strict_json.hpp"
#include "core/policy/zone_file.hpp"
#include "core/policy/zone_keys.hpp"

namespace idngate::zone_keys {

/// A zone file while it is read: what the table's functions fill in.
class Reading : public strict_json::Reader {
 public:
  explicit Reading(FileReport& own_report) : Reader(own_report), report(own_report) {}

  enum class Absent { usual, kept };

  /// Reports each fault and goes on.
  void read_keys(strict_json::Value object, const Keys& keys, Absent absent = Absent::usual);

  FileReport& report;
  ZoneFile file;
  Settings& zone = file.settings;
  std::set<std::string> tags;

  // The object that is being read.
  LabelRules* rules = nullptr;
  TableReference table;
  bool takes_any_label = false;
  FileReference part;
  ListReference list;
  std::string* column = nullptr;
  Example example;
  std::optional<bool> allowed;

 private:
  void read_key(strict_json::Value value, const zone_keys::Key& key);
};

}  // namespace idngate::zone_keys
