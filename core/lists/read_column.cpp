// A list whose zone file says which column has the labels. Nothing is guessed here.
#include "core/base/text.hpp"
#include "core/input/header_row.hpp"
#include "core/lists/rows.hpp"

namespace idngate::lists {
namespace {

class ColumnReader final : public input::Grid {
 public:
  ColumnReader(const Reading& reading, Content& content, FileReport& report)
      : columns_(reading.columns), content_(content), report_(report), rows_(reading, content, report) {}

  void read(std::string_view bytes) {
    rows_.read(bytes, *this);
    if (content_.layout.empty() && (is_by_header() || !missing_.empty()))
      throw InputError(0, concat("the list has no column ",
                                 missing_.empty() ? concat(quote(columns_.labels), ", which \"column\" names")
                                                  : missing_));
  }

  void begin_table(const input::Table& table) override {
    table_ = table;
    header_.clear();
    place_.reset();
    if (table.keys == nullptr && !is_by_header() && !columns_.has_header) take_header({}, 0);
  }

  void add(const input::Row& row) override {
    const bool is_comment = row.cells[0].starts_with("# ") ||
                            (row.cells[0].starts_with('#') && input::filled_cells(row.cells) == 1);
    if (row.stated_count || is_comment || (input::is_blank(row.cells) && row.faults.empty())) return;
    // In a format that names each field, a column can turn up late.
    if (table_.keys != nullptr && (!place_ || *table_.keys != header_)) take_header(*table_.keys, 0);
    if (place_ && row.cells != header_) return take(row);
    if (!place_ && table_.keys == nullptr) take_header(row.cells, row.line);
  }

  void end_table() override {
    if (!place_ && table_.is_one_of_several)
      report_.warning(
          0, concat("a sheet lacks the column ", quote(columns_.labels), ", so it reserves nothing"));
  }

 private:
  bool is_by_header() const { return !parse_number<std::size_t>(columns_.labels); }

  /// A row that lacks one of the headers is a title.
  void take_header(const input::Cells& cells, std::size_t line) {
    const std::optional<std::size_t> place = input::find_chosen(columns_.labels, cells);
    if (!place) return;
    missing_ = rows_.find_columns(cells);
    if (!missing_.empty() && table_.keys == nullptr) {
      if (is_by_header()) return;
      throw InputError(line, concat("the list has no column ", missing_));
    }
    if (is_by_header() && std::ranges::count(cells, input::header_key(cells[*place]), input::header_key) > 1)
      throw InputError(
          line, concat("two columns are headed ", quote(columns_.labels), "; give \"column\" as a number"));
    header_ = cells;
    place_ = place;
    if (missing_.empty()) content_.layout = describe_columns({&*place, 1}, header_, line);
  }

  void take(const input::Row& row) {
    const auto beyond_header = std::span(row.cells).subspan(std::min(row.cells.size(), header_.size()));
    if (table_.has_separators && !header_.empty() && !std::ranges::all_of(beyond_header, &std::string::empty))
      return report_.error(
          row.line, concat("this row has ", row.cells.size(), " cells, and the header ", header_.size(),
                           "; put quotes around a cell that has a separator"));
    if (!rows_.takes(row, /*may_lack_cells=*/table_.keys != nullptr)) return;
    if ((*place_ >= row.cells.size() || !rows_.add(row, *place_)) && !row.cells[0].starts_with('#'))
      report_.warning(row.line, "this row has no label where the others have, so it reserves nothing");
  }

  const Columns& columns_;
  Content& content_;
  FileReport& report_;
  RowReader rows_;
  input::Table table_;
  input::Cells header_;
  std::optional<std::size_t> place_;
  std::string missing_;
};

}  // namespace

void read_stated_column(std::string_view bytes, const Reading& reading, Content& content,
                        FileReport& report) {
  ColumnReader(reading, content, report).read(bytes);
}

}  // namespace idngate::lists
