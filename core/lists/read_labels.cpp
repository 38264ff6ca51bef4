// A list whose zone file does not say where the labels are.
#include "core/base/text.hpp"
#include "core/input/header_row.hpp"
#include "core/input/sampled_grid.hpp"
#include "core/lists/label_headers.hpp"
#include "core/lists/rows.hpp"

namespace idngate::lists {
namespace {

using input::Row;

bool is_number(const std::string& cell) { return parse_number<std::size_t>(cell).has_value(); }

/// RFC 9361 section 6.1
bool is_version_of_dnl(const Row& row) {
  return row.cells.size() == 2 && row.cells[0] == "1" && parse_moment(row.cells[1]);
}

/// A label too many blocks a sale, and one too few sells a name. So in doubt it reserves, and warns.
class ListReader final : public input::SampledGrid {
 public:
  ListReader(const Reading& reading, Content& content, FileReport& report)
      : SampledGrid(
            {.has_bare_labels = true,
             .names_only = true,
             .is_header_row = is_header_row,
             .is_name =
                 [this](std::string_view cell) { return contains(cell, '.') && !label_in(cell).empty(); }}),
        content_(content),
        report_(report),
        rows_(reading, content, report) {}

  void read(std::string_view bytes) {
    rows_.read(bytes, *this);
    if (has_content_ && content_.size() == 0 && !report_.failed())
      report_.error(0, "the list is not empty, and gives no label; write one a line, or in the first column");
    if (content_.size() == 1 && is_known_heading(content_.at(0).label))
      report_.warning(0, concat("the only entry is the heading ", quote(content_.at(0).label),
                                ", as after a failed export"));
  }

 private:
  std::string label_in(std::string_view cell) const { return rows_.name_in(cell); }

  /// The zone file may name a header that the layout does not know for one.
  void find_named_columns(const Row& first) {
    if (layout().header.empty() && rows_.needs_header()) named_header_line_ = first.line;
    const std::string missing = rows_.find_columns(named_header_line_ != 0 ? first.cells : layout().header);
    if (!missing.empty() && table().keys == nullptr)
      throw InputError(first.line, concat("the list has no column ", missing));
  }

  bool reads_further_column(std::string_view header) const override { return is_label_header(header); }

  /// Reads every column that is headed as labels. The layout's column of names is read too if there is no
  /// such header, or if it has full names.
  bool accept_layout(std::span<const Row> sample) override {
    const std::span<const Row> rows = sample.subspan(layout().rows_above);
    if (rows.empty())
      report_.warning(layout().header_line, "this is a header without rows, as after a failed export");
    places_.clear();
    for (std::size_t i = 0; i < layout().header.size(); ++i) {
      if (is_label_header(layout().header[i])) places_.push_back(i);
    }
    const bool has_label_header = !places_.empty();
    const std::optional<std::size_t> names = layout().place_of(input::Column::name);
    const auto has_full_name = [&](const Row& row) {
      return *names < row.cells.size() && options().is_name(row.cells[*names]);
    };
    if (names && !contains(places_, *names) &&
        (places_.empty() || std::ranges::any_of(rows, has_full_name))) {
      places_.push_back(*names);
      for (const auto& [meaning, place] : layout().equals) places_.push_back(place);
    }
    if (table().keys == nullptr && !has_label_header) consider_first_column(sample, rows);

    named_header_line_ = 0;
    find_named_columns(sample[0]);
    content_.layout =
        describe_columns(places_, layout().header, table().keys == nullptr ? layout().header_line : 0);
    if (layout().header.empty() &&
        (named_header_line_ != 0 ? !is_known_heading(sample[0].cells[0]) : looks_like_header(sample)))
      report_.warning(sample[0].line,
                      concat(quote(join(sample[0].cells, ",")),
                             " looks like a header, and the labels are taken from column ", places_[0] + 1,
                             "; say where they are with the key \"column\" of a named list"));

    // What looks like a title, or like the header of the first column, may be a label.
    for (const Row& row : sample.first(layout().rows_above)) {
      const bool is_header = row.line == layout().header_line;
      const bool may_be_label = !is_header || input::filled_cells(row.cells) == 1 ||
                                (contains(places_, 0U) && !is_surely_label_header(row.cells[0]));
      if (may_be_label && !is_version_of_dnl(row) && !label_in(row.cells[0]).empty() &&
          rows_.is_wanted(row) == true)
        rows_.add({row.line, {row.cells[0]}}, 0);
    }
    return true;
  }

  /// Without a header for labels, the first column is the usual place for them:
  ///
  ///   nic,own use          the first column is read
  ///   ID,Reason / 1,...    an error, because row numbers are no labels
  ///   Brand,Domain / ...   both columns are read, with a warning
  void consider_first_column(std::span<const Row> sample, std::span<const Row> rows) {
    const Row& first = sample[layout().rows_above == 0 ? 0 : layout().rows_above - 1];
    const auto begins_with_number = [](const Row& row) {
      return row.cells.size() > 1 && is_number(row.cells[0]);
    };
    const bool is_numbered = rows.size() > 1 && std::ranges::all_of(rows.subspan(1), begins_with_number);
    const auto is_word = [](const std::string& cell) {
      return !cell.empty() && std::ranges::all_of(cell, is_ldh);
    };
    if (places_.empty() || places_ == std::vector<std::size_t>{0}) {
      places_ = {0};
      if (is_numbered && rules_out_labels(first.cells[0]))
        throw InputError(first.line,
                         "the first column has row numbers; head the column with the labels \"Label\"");
      if (is_numbered && layout().header.empty() && rows[0].cells.back() != rows[1].cells.back()) {
        report_.warning(
            first.line,
            "the numbers in the first column are reserved; if the labels are in another, head it \"Label\"");
      } else if (layout().header.empty() && first.cells.size() > 2 &&
                 std::ranges::all_of(first.cells, is_word)) {
        report_.warning(first.line,
                        "only the first of these columns is reserved; if all are labels, write one a line");
      }
    } else if (!contains(places_, 0U) && !rules_out_labels(first.cells[0]) &&
               std::ranges::any_of(rows, [this](const Row& row) {
                 return !is_number(row.cells[0]) && !label_in(row.cells[0]).empty();
               })) {
      report_.warning(first.line, concat("both ", layout().name_of(0), " and ", layout().name_of(places_[0]),
                                         " are reserved; head the column with the labels \"Label\""));
      places_.push_back(0);
    }
  }

  void take(const Row& row) override {
    // In a format that names each field, a column can turn up late.
    if (table().keys != nullptr && rows_.needs_header()) rows_.find_columns(*table().keys);
    // The owner of a zone's own NS records is no name in it.
    const bool is_apex = table().repeats_names && !contains(row.cells[0], '.');
    if (row.line == named_header_line_ || is_apex ||
        !rows_.takes(row, /*may_lack_cells=*/table().keys != nullptr))
      return;
    has_content_ = true;
    // A reason after the label may have any separator in it.
    if (places_ != std::vector<std::size_t>{0} && !report_.attempt([&] { require_unshifted(row); })) return;
    bool has_entry = false;
    for (const std::size_t place : places_) has_entry |= place < row.cells.size() && rows_.add(row, place);
    if (!has_entry)
      report_.warning(row.line, "this row has no label where the others have, so it reserves nothing");
  }

  Content& content_;
  FileReport& report_;
  RowReader rows_;
  std::vector<std::size_t> places_;
  std::size_t named_header_line_ = 0;
  bool has_content_ = false;
};

}  // namespace

void read_labels(std::string_view bytes, const Reading& reading, Content& content, FileReport& report) {
  ListReader(reading, content, report).read(bytes);
}

}  // namespace idngate::lists
