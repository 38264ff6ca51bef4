#pragma once

#include <optional>
#include <vector>

#include "core/input/bytes/source.hpp"
#include "core/input/record.hpp"

namespace idngate::input {

using Cells = std::vector<std::string>;

/// A cell that has no text to rely on, such as a workbook's #REF!. It is an error only if it is read.
struct CellFault {
  std::size_t place;
  std::string cause;
};

struct Row {
  std::size_t line = 0;
  Cells cells;  ///< Trimmed. There is at least one.
  std::vector<CellFault> faults;
  bool may_be_cut = false;            ///< See Record.
  bool has_spaced_separator = false;  ///< Some of its separators have a space after them, and others none.

  /// If set, this is no row, but a client's count of the rows since its last count.
  std::optional<std::size_t> stated_count;

  // See Record.
  std::string parent;
  Role role = Role::input;
  bool is_refused_as_held = false;  ///< A line of the decision log whose reason is a held name.
  bool has_no_verdict = false;      ///< One about a move, or another command that asks for no name.
  /// Where a quoted cell has line breaks: the lines after the first, split as if they were rows.
  std::vector<Cells> later_lines;
};

/// What a format knows of a table before its rows.
struct Table {
  std::string format;  ///< For people: "CSV with semicolons". Empty for a plain list.

  /// In a format that names each field, the names that have come so far. Others may have a header among their
  /// rows.
  const Cells* keys = nullptr;

  bool is_one_of_several = false;
  bool repeats_names = false;   ///< A name can come many times and counts once.
  bool has_separators = false;  ///< A separator within a cell shifts the cells after it.
  bool wraps_cells = false;     ///< A long cell goes on in the next line.
  bool has_true_nulls = false;  ///< So the text NULL is someone's id.
};

/// Takes the cells of a file, in any format. Only a workbook has more than one table.
class Grid {
 public:
  virtual ~Grid() = default;
  virtual void begin_table(const Table& table) = 0;
  virtual void add(const Row& row) = 0;
  virtual void end_table() = 0;
};

struct FormatOptions {
  std::string encoding;
  std::string zone;              ///< A zone file's first origin.
  bool needs_all_names = false;  ///< Then a file that may lack some is refused.
  bool reads_holders = false;
  bool reads_booleans = false;         ///< Otherwise JSON's true and false are empty cells.
  bool has_trailing_comments = false;  ///< In a list or CSV, a space and # begin one.
  bool has_bare_words = false;  ///< Then any word may be an item, and none makes a file a list of one column.
  std::function<bool(std::string_view)> is_further_header = [](std::string_view) { return false; };
  std::function<void(const std::string&)> tell = [](const std::string&) {};
};

/// Tells the format from the content, and reads to the end.
Facts read_grid(Source source, const FormatOptions& options, Grid& grid);

bool is_blank(const Cells& cells);

/// Whether a cell has the form of a full name, in any zone. A sentence, a date or "Inc." has not.
bool looks_like_name(std::string_view cell);

/// Throws InputError if a cell that is read has a fault, or text that was damaged on its way.
void require_readable(const Row& row, std::size_t place);

}  // namespace idngate::input
