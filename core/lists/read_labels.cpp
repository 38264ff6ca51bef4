#include "core/base/encoding.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/idna/mapping.hpp"
#include "core/input/header_row.hpp"
#include "core/input/sampled_grid.hpp"
#include "core/lists/label_headers.hpp"
#include "core/lists/read.hpp"

namespace idngate::lists {
namespace {

using input::Row;

/// Without the comment, further columns, and the quotes that a spreadsheet adds.
std::string_view bare_entry(std::string_view cell) {
  constexpr std::string_view wrapping = " \t\"'\x1A";
  cell = cell.substr(0, cell.find_first_of("#,;\t"));
  cell = cell.substr(0, cell.find_last_not_of(wrapping) + 1);
  return cell.substr(std::min(cell.size(), cell.find_first_not_of(wrapping)));
}

/// Empty unless the cell is a valid label, or a full name in a zone that counts.
std::string name_in(std::string_view cell, const Reading& reading, Content& content) {
  std::string name =
      idna::to_valid_ace_name(reading.idna, idna::tidy_typed_name(bare_entry(cell))).value_or("");
  const std::size_t dot = name.find('.');
  if (dot == std::string::npos) return name;
  const std::string zone = name.substr(dot + 1);
  return (content.zones_asked[zone] = reading.has_zone(zone)) ? name : "";
}

bool is_number(const std::string& cell) { return parse_number<std::size_t>(cell).has_value(); }

/// A label too many blocks a sale, and one too few sells a name. So in doubt it reserves, and warns.
class ListReader final : public input::SampledGrid {
 public:
  ListReader(const Reading& reading, Content& content, FileReport& report)
      : SampledGrid({.has_bare_labels = true,
                     .names_only = true,
                     .is_header_row = is_header_row,
                     .is_name =
                         [&](std::string_view cell) {
                           return contains(cell, '.') && !name_in(cell, reading, content).empty();
                         }}),
        reading_(reading),
        content_(content),
        report_(report) {}

  void read(std::string_view bytes) {
    input::read_grid(input::source_of(bytes),
                     {.zone = reading_.first_zone,
                      .has_trailing_comments = reading_.kind == Reading::Kind::labels,
                      .has_bare_words = true,
                      .is_further_header = is_label_header,
                      .tell = [this](const std::string& note) { report_.warning(0, note); }},
                     *this);
    if (has_content_ && content_.size() == 0 && !report_.failed())
      report_.error(0, "the list is not empty, and gives no label; write one a line, or in the first column");
  }

 private:
  std::string label_in(std::string_view cell) const { return name_in(cell, reading_, content_); }

  void add_name(std::string_view name) {
    const std::size_t dot = std::min(name.find('.'), name.size());
    const bool keeps_zone = reading_.kind == Reading::Kind::labels && dot < name.size();
    content_.add({name.substr(0, dot), keeps_zone ? name.substr(dot + 1) : ""});
  }

  /// Nothing if the row has no cell in the column of `where`.
  std::optional<bool> is_wanted(const Row& row) const {
    if (!reading_.where) return true;
    if (!filter_place_ || *filter_place_ >= row.cells.size()) return std::nullopt;
    const std::string_view cell =
        trim(std::string_view(row.cells[*filter_place_]).substr(0, row.cells[*filter_place_].find('#')));
    return std::ranges::any_of(reading_.where->values, [&](const std::string& value) {
      return equal_ignoring_case(value, cell) || equal_ignoring_case(value, row.cells[*filter_place_]);
    });
  }

  /// `where` may name a header that the layout does not know for one.
  void find_filter_place(std::span<const Row> sample) {
    const std::string& column = reading_.where->column;
    const bool is_first_row = layout().header.empty() && !parse_number<std::size_t>(column);
    filter_place_ = input::find_chosen(column, is_first_row ? sample[0].cells : layout().header);
    if (!filter_place_ && table().keys == nullptr)
      throw InputError(sample[0].line,
                       concat("the list has no column ", quote(column), ", which \"where\" names"));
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

    if (reading_.where) find_filter_place(sample);

    // What looks like a title, or like the header of the first column, may be a label.
    for (const Row& row : sample.first(layout().rows_above)) {
      const bool may_be_label =
          input::filled_cells(row.cells) == 1 || (row.line == layout().header_line && contains(places_, 0U) &&
                                                  !is_surely_label_header(row.cells[0]));
      if (const std::string name = label_in(row.cells[0]);
          may_be_label && !name.empty() && is_wanted(row) == true)
        add_name(name);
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
    if (reading_.where && !filter_place_)
      filter_place_ = input::find_chosen(reading_.where->column, *table().keys);
    const std::optional<bool> wanted = is_wanted(row);
    if (!wanted && table().keys == nullptr)
      report_.warning(row.line, "this row has no cell in the column that \"where\" names, so it is left out");
    if (wanted != true) return;
    has_content_ = true;
    // A reason after the label may have any separator in it.
    if (places_ != std::vector<std::size_t>{0} && !report_.attempt([&] { require_unshifted(row); })) return;
    bool has_entry = false;
    for (const std::size_t place : places_) has_entry |= place < row.cells.size() && reserve(row, place);
    if (!has_entry)
      report_.warning(row.line, "this row has no label where the others have, so it reserves nothing");
  }

  /// Returns whether the cell has anything in it.
  bool reserve(const Row& row, std::size_t place) {
    const std::string_view entry = bare_entry(row.cells[place]);
    // Skipping a damaged label would leave a name on sale that someone meant to reserve.
    if (!is_utf8(entry)) {
      report_.error(row.line, "this line is not UTF-8; save the file as UTF-8 or UTF-16");
      return true;
    }
    if (!row.faults.empty() || !is_ascii(entry)) {
      Row bare = row;
      bare.cells[place] = entry;
      if (!report_.attempt([&] { input::require_readable(bare, place); })) return true;
    }
    if (const std::string label = label_in(entry); !label.empty()) {
      add_name(label);
    } else if (idna::tidy_typed_name(entry).empty()) {
      return false;
    } else {
      report_.warning(
          row.line, concat("this is not a valid label in ", reading_.first_zone, ", so it reserves nothing"));
    }
    return true;
  }

  const Reading& reading_;
  Content& content_;
  FileReport& report_;
  std::vector<std::size_t> places_;
  std::optional<std::size_t> filter_place_;
  bool has_content_ = false;
};

}  // namespace

void read_labels(std::string_view bytes, const Reading& reading, Content& content, FileReport& report) {
  if (bytes.size() < input::Source::piece_size && trim(decode_saved_text(std::string(bytes))).empty())
    report.warning(0, "the file is empty, as after a failed export; if that is meant, put a # comment in it");
  report.attempt([&] { ListReader(reading, content, report).read(bytes); });
}

}  // namespace idngate::lists
