#pragma once

#include "core/input/columns.hpp"

namespace idngate::input {

/// One name of a registry's portfolio, as its file gives it. What the file lacks is empty.
struct Record {
  std::size_t line = 0;
  std::string name;
  std::string tag;
  std::string registrar;
  std::string registrant;
  std::string bundle;
  std::string role;
};

struct ReadOptions {
  FormatOptions format;  ///< Its zone also completes bare labels.
  ColumnOptions columns;
};

/// Streams the names in a file of any format.
class RecordReader {
 public:
  RecordReader(Source source, ReadOptions options);

  /// Fills in a fresh record. False at the end.
  bool next(Record& record);

  /// See Rows. It holds for the record that came last.
  bool repeats_names() const { return rows_->repeats_names(); }

 private:
  bool open_next_table();
  bool next_row();
  void fill(Record& record);
  void announce() const;

  ReadOptions options_;
  Tables tables_;
  std::unique_ptr<Rows> rows_;
  std::optional<Columns> columns_;
  std::vector<Row> sample_;
  std::size_t next_of_sample_ = 0;
  Row row_;
};

}  // namespace idngate::input
