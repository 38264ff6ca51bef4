#include "core/input/records.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/input/formats/csv.hpp"
#include "core/input/sampled_grid.hpp"

namespace idngate::input {
namespace {

constexpr std::size_t longest_name = 253;

class RecordGrid final : public SampledGrid {
 public:
  RecordGrid(const ReadOptions& options, const std::function<void(Record&)>& take)
      : SampledGrid(options.columns), reading_(options), take_(take) {}

  bool has_names() const { return has_names_; }

 private:
  bool accept_layout(std::span<const Row> sample) override {
    const std::string& format = table().format;
    if (table().is_one_of_several && !layout().are_names_evident) {
      reading_.format.tell(concat("passed over ", format, ", in which no column has names"));
      return false;
    }
    require_complete(layout(), sample, options());
    if (table().repeats_names) {
      reading_.format.tell(concat("read as ", format));
    } else if (!format.empty() || layout().rows_above != 0) {
      reading_.format.tell(
          concat("read as ", format.empty() ? "a list" : format, ": ", describe(layout(), options())));
    }
    return true;
  }

  void take(const Row& row) override {
    if (row.has_no_verdict && layout().expected_place) return;
    require_unshifted(row);
    Record record = record_of(row);
    if (!contains(record.name, '.')) require_no_frame(row, record.name);
    require_agreement(layout(), row);
    require_no_hidden_row(row);
    if (table().wraps_cells && !options().has_bare_labels) require_unwrapped(record);
    if (const std::optional<std::size_t> place = layout().expected_place)
      record.is_expected_allowed = row.is_refused_as_held || expectation_in(row, *place);
    if (!reading_.format.zone.empty() && !record.name.empty() && !contains(record.name, '.'))
      append(record.name, '.', reading_.format.zone);
    has_names_ = true;
    if (!table().repeats_names || reading_.is_new(record.name)) take_(record);
  }

  Record record_of(const Row& row) const {
    Record record{.line = row.line, .parent = row.parent, .role = row.role, .may_be_cut = row.may_be_cut};
    std::string role;
    const std::array fields = {&record.name,       &record.tag,    &record.registrar,
                               &record.registrant, &record.parent, &role};
    // In idngate's own export every cell is as the store has it, however odd.
    const bool is_own_export = layout().place_of(Column::role).has_value();
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const std::optional<std::size_t> place = layout().places.at(i);
      if (!place || *place >= row.cells.size()) continue;
      const std::string& cell = row.cells[*place];
      if (!is_own_export || !row.faults.empty() || !is_utf8(cell)) require_readable(row, *place);
      const bool may_be_null = fields.at(i) == &record.tag || (i != 0 && !table().has_true_nulls);
      if (is_own_export) {
        *fields.at(i) = without_guard(cell);
      } else if (!may_be_null || !is_null(cell)) {
        *fields.at(i) = cell;
      }
    }
    record.is_exported = !role.empty();
    if (record.is_exported) record.role = parse_word<Role>(role, role_words);
    return record;
  }

  static bool expectation_in(const Row& row, std::size_t place) {
    const std::string cell = place < row.cells.size() ? lower_case(row.cells[place]) : "";
    if (contains(std::array{"true", "t", "yes"}, cell)) return true;
    if (contains(std::array{"false", "f", "no"}, cell)) return false;
    const int code = parse_number<int>(cell).value_or(0);
    if (code >= 1000 && code < 3000) return code < 2000;
    throw InputError(row.line, concat("the expected verdict ", quote(cell),
                                      " is not true, false, yes, no or an EPP code"));
  }

  /// Two stray quotes make one cell of all the rows between them. Only idngate's own export surely has none.
  void require_no_hidden_row(const Row& row) const {
    const std::size_t place = layout().place_of(Column::name).value_or(0);
    for (const Cells& cells : row.later_lines) {
      if (layout().place_of(Column::role) || place >= cells.size()) continue;
      const bool is_bare_label = options().has_bare_labels && cells.size() > 1 &&
                                 cells.size() == row.cells.size() && !contains(cells[place], ' ');
      if (is_bare_label || options().is_name(cells[place]))
        throw InputError(
            row.line,
            concat("a quoted cell that opens here runs over a line that would be the row of ",
                   quote(cells[place]), "; double each quote within a cell, or remove the line break"));
    }
  }

  /// A client breaks a name that is wider than its column, and psql marks the break with a dot on both sides.
  void require_unwrapped(const Record& record) {
    const std::string_view piece = record.name;
    for (const std::string& start : name_starts_) {
      if (options().is_name(concat(start, piece)) || (start.ends_with('.') && piece.starts_with('.')))
        throw InputError(record.line,
                         "this line goes on with the name above it, which the client has wrapped; export the "
                         "table as CSV");
    }
    // A short word is more likely a bad name than the start of one, and reconcile refuses a list with either.
    constexpr std::size_t narrowest_column = 20;
    const bool is_word = piece.size() < narrowest_column && !contains(piece, '.');
    if (is_word || contains(piece, ' ') || options().is_name(piece)) return name_starts_.clear();
    std::erase_if(name_starts_, [](const std::string& start) { return start.size() > longest_name; });
    for (std::string& start : name_starts_) start += piece;
    name_starts_.emplace_back(piece);
  }

  /// A row without a name may show that the rows around it are not what they seem.
  void require_no_frame(const Row& row, const std::string& name) const {
    if (name.empty() && table().wraps_cells)
      throw InputError(
          row.line, "this line has no name, so it may go on with a cell above it; export the table as CSV");
    if (table().keys == nullptr && std::ranges::count_if(row.cells, is_usual_header) > 1 &&
        std::ranges::none_of(row.cells, looks_like_name))
      throw InputError(
          row.line, "this is a second header, and not the same as the first; give each table its own file");
  }

  const ReadOptions& reading_;
  const std::function<void(Record&)>& take_;
  bool has_names_ = false;
  std::vector<std::string> name_starts_;  ///< What the name cells above could be the start of.
};

}  // namespace

Facts read_records(Source source, ReadOptions options, const std::function<void(Record&)>& take) {
  options.columns.has_bare_labels = !options.format.zone.empty();
  options.format.reads_holders = options.columns.holders >= Holders::optional;
  options.format.reads_booleans = !options.columns.expected.empty();
  RecordGrid grid(options, take);
  Facts facts = read_grid(std::move(source), options.format, grid);
  if (!grid.has_names()) throw InputError(0, "there are no names in it");
  return facts;
}

}  // namespace idngate::input
