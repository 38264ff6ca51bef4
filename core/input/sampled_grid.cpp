#include "core/input/sampled_grid.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate::input {
namespace {

/// Each of the files may have brought a byte-order mark.
bool is_header_again(const Cells& cells, const Cells& header) {
  return cells == header ||
         (cells[0].starts_with("\uFEFF") && std::ranges::equal(cells, header, {}, header_key, header_key));
}

}  // namespace

void SampledGrid::begin_table(const Table& table) {
  table_ = table;
  stage_ = Stage::sampling;
  sample_.clear();
  plain_rows_ = rows_taken_ = rows_left_out_ = 0;
}

void SampledGrid::add(const Row& row) {
  constexpr std::size_t sample_size = 200;
  constexpr std::size_t most_waiting = 10'000;
  if (stage_ == Stage::taking) pass_on(row);
  if (stage_ != Stage::sampling) return;
  if (waiting_.empty() && is_blank(row.cells) && row.faults.empty()) return;
  waiting_.push_back(row);
  plain_rows_ += is_blank(row.cells) || row.cells[0].starts_with('#') ? 0 : 1;
  if (plain_rows_ == sample_size || waiting_.size() == most_waiting) lay_out();
}

void SampledGrid::end_table() {
  if (stage_ == Stage::sampling) lay_out();
}

void SampledGrid::lay_out() {
  const std::vector<Row> rows = std::exchange(waiting_, {});
  std::vector<std::size_t> ends;  // For each row of the sample, how many rows waited up to it.
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Cells& cells = rows[i].cells;
    const bool is_remark = cells.size() == 1 && cells[0].starts_with('#') && table_.keys == nullptr;
    if (is_blank(cells) || rows[i].stated_count || is_remark) continue;
    sample_.push_back(rows[i]);
    ends.push_back(i + 1);
  }
  if (sample_.empty()) return;
  layout_ = find_layout(sample_, table_.keys, options_);
  stage_ = accept_layout(sample_) ? Stage::taking : Stage::passing_over;
  for (std::size_t i = layout_.rows_above == 0 ? 0 : ends[layout_.rows_above - 1]; i < rows.size(); ++i) {
    if (stage_ == Stage::taking) pass_on(rows[i]);
  }
}

void SampledGrid::pass_on(const Row& row) {
  if (row.stated_count) return require_count(row, *row.stated_count);
  // Files that were put end to end, and pages that a client printed, repeat their header.
  if (table_.keys == nullptr && is_header_again(row.cells, layout_.header)) return;
  const std::string& first = row.cells[0];
  const bool is_spreadsheet_error =
      contains(std::array{"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"}, first);
  if (is_spreadsheet_error && layout_.place_of(Column::name).value_or(0) == 0)
    throw InputError(row.line,
                     concat("a spreadsheet's error ", quote(first), " stands for the name; mend it there"));
  if ((is_blank(row.cells) && row.faults.empty()) || is_comment(row.cells, layout_, options_)) {
    ++rows_left_out_;
    return;
  }
  look_for_late_columns(row);
  ++rows_taken_;
  take(row);
}

/// Such as tags behind thousands of plain names.
void SampledGrid::look_for_late_columns(const Row& row) {
  bool has_new_column = table_.keys != nullptr && table_.keys->size() != layout_.header.size();
  for (std::size_t i = 0; i < row.cells.size() && !layout_.place_of(Column::tag); ++i) {
    const bool was_empty = i >= layout_.has_content.size() || !layout_.has_content[i];
    has_new_column |= was_empty && !row.cells[i].empty() && options_.is_tag(row.cells[i]);
  }
  if (!has_new_column) return;
  sample_.push_back(row);
  const Layout before = std::exchange(layout_, find_layout(sample_, table_.keys, options_));
  for (std::size_t i = 0; i <= static_cast<std::size_t>(Column::registrant); ++i) {
    const std::optional<std::size_t> was = before.places.at(i);
    if (!was || *was >= before.has_content.size() || !before.has_content[*was] || was == layout_.places.at(i))
      continue;
    // The rows so far were read from that column, so another one may only agree with it.
    if (const auto rival = std::exchange(layout_.places.at(i), was))
      layout_.equals.emplace_back(static_cast<Column>(i), *rival);
  }
  const auto new_headers =
      std::span(layout_.header).subspan(std::min(before.header.size(), layout_.header.size()));
  if (layout_.places != before.places || std::ranges::any_of(new_headers, [this](const std::string& header) {
        return reads_further_column(header);
      }))
    accept_layout(sample_);
}

/// A client also counts a row that has nothing in it.
void SampledGrid::require_count(const Row& row, std::size_t stated) {
  const std::size_t taken = std::exchange(rows_taken_, 0);
  const std::size_t left_out = std::exchange(rows_left_out_, 0);
  if (stated < taken || stated > taken + left_out)
    throw InputError(row.line,
                     concat("this line counts ", stated, " rows, and the table has ", taken,
                            "; export it again, or remove the count if rows were changed on purpose"));
}

void SampledGrid::require_unshifted(const Row& row) const {
  std::size_t width = layout_.header.size();
  if (width == 0 && layout_.place_of(Column::registrant) && options_.chosen[3].empty())
    width = options_.chosen.size();
  if (!table_.has_separators || width == 0 || row.cells.size() <= width) return;
  if (!row.has_spaced_separator &&
      std::ranges::all_of(std::span(row.cells).subspan(width), &std::string::empty))
    return;
  throw InputError(row.line,
                   concat("this row has ", row.cells.size(), " cells, and ",
                          layout_.header.empty() ? "a table without a header at most " : "the header ", width,
                          "; put quotes around a cell that has a separator, or name every column"));
}

}  // namespace idngate::input
