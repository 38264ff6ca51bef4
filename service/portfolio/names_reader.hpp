#pragma once

#include "core/input/records.hpp"
#include "core/policy/policy.hpp"
#include "service/portfolio/seen_names.hpp"

namespace idngate::portfolio {

using input::Record;

/// Streams a registry's names from a file of any format. Throws InputError, also if there are none.
class NamesReader {
 public:
  /// The policies' zones and tags help to find the columns.
  NamesReader(std::istream& stream, input::ReadOptions options,
              const std::vector<const PolicySet*>& policies);

  /// Up to `count` records, and none at the end.
  std::vector<Record> read(std::size_t count);

 private:
  input::RecordReader records_;
  SeenNames seen_;
  bool has_names_ = false;
  bool is_at_end_ = false;
};

}  // namespace idngate::portfolio
