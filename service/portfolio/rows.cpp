#include <array>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "service/portfolio/csv.hpp"
#include "service/portfolio/reader.hpp"

namespace idngate::portfolio {
namespace {

using Cells = std::vector<std::string>;

constexpr std::size_t absent = std::string::npos;
constexpr std::size_t longest_row = std::size_t{1} << 20;

struct Column {
  std::string Record::*field;
  std::string_view headers;  ///< The likeliest first, in the form that header_key gives.
};

/// In the order that a file without a header has them.
constexpr std::array<Column, 6> columns = {{
    {&Record::name,
     "domain domainname domains domainnames fqdn name names alabel ace acename punycode ulabel idn label"},
    {&Record::tag, "tag languagetag langtag idntag language lang idnlang idnlanguage idntable table script"},
    {&Record::registrar, "registrar registrarid clid"},
    {&Record::registrant, "registrant registrantid"},
    {&Record::bundle, "bundle"},
    {&Record::role, "role"},
}};

/// "Domain Name", "domain_name" and "DOMAIN-NAME:" are one header.
std::string header_key(std::string_view cell) {
  std::string key = lower_case(cell);
  std::erase_if(key, [](char c) { return contains(std::string_view(" \t_-:#"), c); });
  return key;
}

std::size_t find_header(const Cells& cells, const std::vector<std::string_view>& wanted) {
  for (const std::string_view key : wanted) {
    const auto found = std::ranges::find(cells, key, header_key);
    if (found != cells.end()) return static_cast<std::size_t>(found - cells.begin());
  }
  return absent;
}

bool is_blank(const Cells& cells) {
  return cells[0].starts_with('#') ||
         std::ranges::all_of(cells, [](const std::string& cell) { return cell.empty() || cell == "\x1A"; });
}

std::ptrdiff_t filled_cells(const Cells& cells) { return std::ssize(cells) - std::ranges::count(cells, ""); }

/// A title has words and dates, and nothing that looks like a name.
bool is_data_row(const Cells& cells) {
  return std::ranges::any_of(cells, [](const std::string& cell) {
    return contains(cell, '.') && !contains(cell, ' ') && !is_digit(cell.back());
  });
}

class RowReader final : public Format {
 public:
  RowReader(Lines& lines, const ReadOptions& options) : lines_(lines), options_(options) {
    const std::vector<std::string_view> preview = lines.preview();
    // Excel's own hint.
    const bool has_hint =
        !preview.empty() && preview[0].size() == 5 && starts_ignoring_case(preview[0], "sep=");
    skipped_lines_ = has_hint ? 1 : 0;
    separator_ = has_hint ? preview[0][4] : likeliest_separator(preview);
    if (!find_header_row(preview)) take_columns_in_order(preview);
    if (options.wants_holders && (places_[2] == absent || places_[3] == absent)) {
      throw InputError(skipped_lines_, "the header must name the columns registrar and registrant");
    }
  }

  bool read(Record& record) override {
    while (const std::optional<std::string_view> line = lines_.next()) {
      record.line = lines_.number();
      if (record.line <= skipped_lines_) continue;
      read_cells(*line, record.line);
      // Files that were put end to end repeat their header.
      if (is_blank(cells_) || cells_ == header_) continue;
      for (std::size_t i = 0; i < (options_.wants_holders ? columns.size() : 2); ++i) {
        if (places_[i] < cells_.size()) record.*columns[i].field = without_guard(cells_[places_[i]]);
      }
      return true;
    }
    return false;
  }

 private:
  /// The one that the most lines have.
  static char likeliest_separator(const std::vector<std::string_view>& preview) {
    Cells cells;
    return std::ranges::max(std::string_view("\t;,|"), {}, [&](char separator) {
      std::pair<std::size_t, std::size_t> rows_and_cells;
      for (const std::string_view line : preview) {
        split_row(line, separator, cells);
        if (cells.size() > 1 && !cells[0].starts_with('#'))
          rows_and_cells = {rows_and_cells.first + 1, rows_and_cells.second + cells.size()};
      }
      // With no separator in sight, a comma is the likeliest to turn up later.
      return std::pair(rows_and_cells, separator == ',');
    });
  }

  std::size_t place_of(std::size_t column, const Cells& header) const {
    const std::string& flag = column == 0 ? options_.name_column : options_.tag_column;
    if (column >= 2 || flag.empty()) return find_header(header, split_words(columns[column].headers));
    if (const auto number = parse_number<std::size_t>(flag)) return *number - 1;
    return find_header(header, {header_key(flag)});
  }

  bool are_most_rows_wide(const std::vector<std::string_view>& preview) const {
    int lead = 0;
    Cells cells;
    for (std::size_t i = skipped_lines_; i < preview.size(); ++i) {
      split_row(preview[i], separator_, cells);
      if (!is_blank(cells)) lead += cells.size() > 1 ? 1 : -1;
    }
    return lead > 0;
  }

  /// Takes the widest header-like row before the first name, since a title can look like a header too.
  bool find_header_row(const std::vector<std::string_view>& preview) {
    const bool is_numbered = parse_number<std::size_t>(options_.name_column).has_value();
    Cells cells;
    for (std::size_t i = 0; i < preview.size(); ++i) {
      split_row(preview[i], separator_, cells);
      const std::size_t place = place_of(0, cells);
      const bool is_header = is_numbered ? place < cells.size() && options_.zone.empty() &&
                                               !cells[place].empty() && !contains(cells[place], '.')
                                         : place != absent;
      // Among bare labels, "domain" is a label like any other.
      const bool may_be_label = cells.size() == 1 && !options_.zone.empty() && options_.name_column.empty();
      if (is_header && !may_be_label && filled_cells(cells) > filled_cells(header_)) {
        header_ = cells;
        skipped_lines_ = i + 1;
      } else if (!is_blank(cells) && is_data_row(cells)) {
        break;
      }
    }
    if (header_.size() == 1 && options_.name_column.empty()) {
      // One word above rows of several cells is a title. Above a plain list, it says that nothing separates.
      if (are_most_rows_wide(preview)) {
        header_.clear();
      } else {
        separator_ = '\n';
      }
    }
    if (header_.empty()) return false;
    for (std::size_t i = 0; i < columns.size(); ++i) places_[i] = place_of(i, header_);
    if (places_[1] == absent && !options_.tag_column.empty())
      throw InputError(skipped_lines_, concat("the header has no column ", quote(options_.tag_column)));
    return true;
  }

  void take_columns_in_order(const std::vector<std::string_view>& preview) {
    const std::size_t count = options_.wants_holders ? 4 : 2;
    for (std::size_t i = 0; i < columns.size(); ++i)
      places_[i] = i < count && options_.name_column.empty() ? i : absent;
    for (const auto& [column, flag] : {std::pair{0U, options_.name_column}, {1U, options_.tag_column}}) {
      if (flag.empty()) continue;
      places_[column] = place_of(column, {});
      if (places_[column] == absent) throw InputError(0, concat("no header row has a column ", quote(flag)));
    }
    if (!options_.name_column.empty()) return;

    Cells cells;
    for (std::size_t i = skipped_lines_; i < preview.size(); ++i) {
      split_row(preview[i], separator_, cells);
      while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
      if (is_blank(cells) || cells.size() == 1) continue;
      if (cells.size() <= count && (contains(cells[0], '.') || !options_.zone.empty())) return;
      throw InputError(i + 1, concat("cannot tell which column of ", quote(preview[i]),
                                     " has the names; use --name-column with its header or number"));
    }
  }

  void read_cells(std::string_view first_line, std::size_t number) {
    if (split_row(first_line, separator_, cells_) || cells_[0].starts_with('#')) return;
    for (std::string row(first_line);;) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line || row.size() > longest_row)
        throw InputError(number, "a quote that opens here is never closed");
      append(row, '\n', *line);
      // Only an odd number of quotes can close the cell.
      if (std::ranges::count(*line, '"') % 2 != 0 && split_row(row, separator_, cells_)) return;
      if (lines_.number() - number > 1000)
        throw InputError(number, "a cell that opens here runs over more than 1,000 lines");
    }
  }

  Lines& lines_;
  const ReadOptions& options_;
  char separator_ = ',';
  std::size_t skipped_lines_ = 0;
  std::array<std::size_t, columns.size()> places_{};
  Cells header_;
  Cells cells_;
};

}  // namespace

std::unique_ptr<Format> read_as_rows(Lines& lines, const ReadOptions& options) {
  return std::make_unique<RowReader>(lines, options);
}

}  // namespace idngate::portfolio
