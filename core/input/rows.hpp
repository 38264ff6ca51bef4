#pragma once

#include <optional>
#include <vector>

#include "core/input/lines.hpp"

namespace idngate::input {

class Zip;

using Cells = std::vector<std::string>;

struct Row {
  std::size_t line = 0;
  Cells cells;  ///< Trimmed. There is at least one.
};

/// Whether a row is empty or a # comment.
bool is_blank(const Cells& cells);

/// One table of a file, in any format.
class Rows {
 public:
  virtual ~Rows() = default;

  /// False at the end.
  virtual bool next(Row& row) = 0;

  /// For people: "CSV with semicolons". Empty for a plain list.
  virtual std::string format() const = 0;

  /// In a format that names each field, the names that have come so far. Others may have a header among their
  /// rows.
  virtual const Cells* keys() const { return nullptr; }

  /// Whether a name can come many times and counts once.
  virtual bool repeats_names() const { return false; }
};

struct FormatOptions {
  std::string encoding;
  std::string zone;              ///< A zone file's first origin.
  bool needs_all_names = false;  ///< Then a file that has only the changes since another is refused.
  bool has_labels = false;  ///< Then any word may be a label, and none makes a file a list of one column.
  std::function<void(const std::string&)> tell = [](const std::string&) {};
};

/// The tables of a file, whose format is told from its content. Only a workbook has more than one.
class Tables {
 public:
  Tables(Source source, FormatOptions options);
  ~Tables();

  bool are_several() const { return sheets_.size() > 1; }

  /// Null at the end. It must not outlive this.
  std::unique_ptr<Rows> next();

 private:
  void open_zip(Source source);

  const FormatOptions options_;
  std::unique_ptr<Zip> zip_;
  std::optional<Source> only_;
  std::vector<std::function<std::unique_ptr<Rows>()>> sheets_;
  std::size_t next_sheet_ = 0;
};

/// The columns of a format that names each field.
class Keys {
 public:
  const Cells& all() const { return keys_; }

  /// The row's cell for a key, which is added if it is new.
  std::string& cell(Row& row, std::string_view key);

 private:
  Cells keys_;
};

}  // namespace idngate::input
