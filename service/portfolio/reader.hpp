#pragma once

#include <memory>

#include "service/portfolio/lines.hpp"
#include "service/portfolio/record.hpp"

namespace idngate::portfolio {

enum class Holders { ignored, required, whole_list };

struct ReadOptions {
  std::string encoding;
  std::string name_column;  ///< A header, or a number from 1.
  std::string tag_column;
  std::string registrar_column;
  std::string registrant_column;
  std::string zone;  ///< Completes bare labels, and is a zone file's first origin.
  bool wants_holders = false;
};

/// One format of portfolio. Throws InputError.
class Format {
 public:
  virtual ~Format() = default;

  /// Fills in a fresh record. False at the end.
  virtual bool read(Record& record) = 0;
};

/// A list of names, or CSV with any usual separator.
std::unique_ptr<Format> read_as_rows(Lines& lines, const ReadOptions& options);

/// The delegations of a DNS zone file (RFC 1035 section 5), each once.
std::unique_ptr<Format> read_as_zone_file(Lines& lines, const ReadOptions& options);
bool looks_like_zone_file(const std::vector<std::string_view>& first_lines);

/// Streams the names in a file, whose format it tells from the first lines. Throws InputError.
class Reader {
 public:
  Reader(std::istream& input, ReadOptions options);

  /// Up to `count` records, and none at the end.
  std::vector<Record> read(std::size_t count);

 private:
  const ReadOptions options_;
  Lines lines_;
  std::unique_ptr<Format> format_;
};

}  // namespace idngate::portfolio
