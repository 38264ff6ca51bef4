#include "core/input/columns.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate::input {
namespace {

constexpr std::array<std::string_view, column_count> column_words = {"names",       "tags",    "registrars",
                                                                     "registrants", "bundles", "roles"};

std::ptrdiff_t filled_cells(const Cells& cells) { return std::ssize(cells) - std::ranges::count(cells, ""); }

/// A title has words and dates, and nothing that looks like a name.
bool is_data_row(const Cells& cells) {
  return std::ranges::any_of(cells, [](const std::string& cell) {
    return contains(cell, '.') && !contains(cell, ' ') && !is_digit(cell.back()) &&
           (cell.back() != '.' || std::ranges::count(cell, '.') > 1);
  });
}

std::size_t width_of(std::span<const Row> rows) {
  std::size_t width = 0;
  for (const Row& row : rows) width = std::max(width, row.cells.size());
  return width;
}

template <class Predicate>
std::ptrdiff_t count_cells(std::span<const Row> rows, std::size_t place, const Predicate& holds) {
  return std::ranges::count_if(rows, [&](const Row& row) {
    return place < row.cells.size() && !row.cells[place].empty() && !is_null(row.cells[place]) &&
           holds(row.cells[place]);
  });
}

bool any_cell(std::string_view /*cell*/) { return true; }

}  // namespace

Columns::Columns(std::span<const Row> sample, const Cells* keys, const ColumnOptions& options)
    : options_(options) {
  if (keys != nullptr) {
    header_ = *keys;
  } else {
    find_header_row(sample);
  }
  take_by_header();
  take_names_by_content(sample);
  are_names_evident_ = place(Column::name).has_value();

  const std::span<const Row> data = sample.subspan(rows_above_);
  for (std::size_t i = 0; i < width_of(data); ++i)
    has_content_.push_back(count_cells(data, i, any_cell) != 0);
  if (header_.empty()) take_in_order(data);
  take_tags_by_content(data);
}

const std::string& Columns::chosen(Column column) const {
  static const std::string nothing;
  return column <= Column::registrant ? options_.chosen.at(static_cast<std::size_t>(column)) : nothing;
}

std::optional<std::size_t> Columns::find(Column column, const Cells& header) const {
  if (chosen(column).empty()) return find_header(header, column);
  if (const auto number = parse_number<std::size_t>(chosen(column)))
    return *number != 0 ? std::optional(*number - 1) : std::nullopt;
  const auto found = std::ranges::find(header, header_key(chosen(column)), header_key);
  return found != header.end() ? std::optional<std::size_t>(found - header.begin()) : std::nullopt;
}

/// Takes the widest header-like row before the first name, since a title can look like a header too.
void Columns::find_header_row(std::span<const Row> sample) {
  const bool is_numbered = parse_number<std::size_t>(chosen(Column::name)).has_value();
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const Cells& cells = sample[i].cells;
    const std::optional<std::size_t> found = find(Column::name, cells);
    const bool is_header =
        found && (!is_numbered || (*found < cells.size() && !options_.has_bare_labels &&
                                   !cells[*found].empty() && !contains(cells[*found], '.')));
    // Among bare labels, "domain" is a label like any other.
    const bool may_be_label = cells.size() == 1 && options_.has_bare_labels && chosen(Column::name).empty();
    if (is_header && !may_be_label && filled_cells(cells) > filled_cells(header_) &&
        std::ranges::none_of(cells, options_.is_name)) {
      header_ = cells;
      header_line_ = sample[i].line;
      rows_above_ = i + 1;
    } else if (is_data_row(cells) &&
               (!header_.empty() || filled_cells(cells) > 1 || options_.is_name(cells[0]))) {
      break;
    }
  }
  // One word above rows of several cells is a title.
  const auto is_wide = [](const Row& row) { return filled_cells(row.cells) > 1; };
  if (filled_cells(header_) == 1 && chosen(Column::name).empty() &&
      std::ranges::any_of(sample.subspan(rows_above_), is_wide))
    header_.clear();
}

void Columns::take_by_header() {
  for (std::size_t i = 0; i < (options_.holders == Holders::ignored ? 2 : column_count); ++i) {
    if (!places_.at(i)) places_.at(i) = find(static_cast<Column>(i), header_);
  }
}

/// For a header in another language or none, and for a "Name" that is a person's.
void Columns::take_names_by_content(std::span<const Row> sample) {
  const auto names_at = [&](std::size_t at) {
    return count_cells(sample.subspan(rows_above_), at, options_.is_name);
  };
  const std::optional<std::size_t> by_header = place(Column::name);
  if (!chosen(Column::name).empty() || (by_header && (options_.has_bare_labels || names_at(*by_header) != 0)))
    return;
  std::size_t best = 0;
  for (std::size_t i = 1; i < width_of(sample); ++i) best = names_at(i) > names_at(best) ? i : best;
  if (names_at(best) == 0) return;
  place(Column::name) = best;
  if (!header_.empty() || width_of(sample) == 1) return;

  // A wide row above the first name, with no name of any zone in it, is the header.
  const auto first_name = std::ranges::find_if(
      sample, [&](const Row& row) { return best < row.cells.size() && is_data_row({row.cells[best]}); });
  if (first_name == sample.begin() || first_name == sample.end()) return;
  const Row& above = first_name[-1];
  if (filled_cells(above.cells) < 2 || std::ranges::any_of(above.cells, options_.is_tag)) return;
  header_ = above.cells;
  header_line_ = above.line;
  rows_above_ = static_cast<std::size_t>(first_name - sample.begin());
  take_by_header();
}

void Columns::take_in_order(std::span<const Row> data) {
  const std::size_t count = options_.holders == Holders::ignored ? 2 : 4;
  const auto first_wide = std::ranges::find_if(
      data, [](const Row& row) { return filled_cells(Cells(row.cells.begin() + 1, row.cells.end())) != 0; });
  if (first_wide != data.end()) {
    const Cells& cells = first_wide->cells;
    const bool is_too_wide =
        std::any_of(cells.begin() + std::min(std::ssize(cells), static_cast<std::ptrdiff_t>(count)),
                    cells.end(), [](const std::string& cell) { return !cell.empty(); });
    if (is_too_wide || !(contains(cells[0], '.') || options_.has_bare_labels)) return;
  }
  if (!chosen(Column::name).empty() || place(Column::name).value_or(0) != 0) return;
  for (std::size_t i = 0; i < count; ++i) {
    if (chosen(static_cast<Column>(i)).empty() && !contains(places_, std::optional(i))) places_.at(i) = i;
  }
}

bool Columns::may_have_tags(std::size_t place) const {
  return !contains(places_, std::optional(place)) &&
         (place >= header_.size() || !rules_out_tags(header_[place]));
}

void Columns::take_tags_by_content(std::span<const Row> data) {
  if (place(Column::tag) || !chosen(Column::tag).empty()) return;
  std::vector<std::size_t> candidates;
  for (std::size_t i = 0; i < std::max(has_content_.size(), header_.size()); ++i) {
    const std::ptrdiff_t tags = count_cells(data, i, options_.is_tag);
    const bool is_yes_or_no =
        count_cells(data, i, [](std::string_view cell) { return equal_ignoring_case(cell, "yes"); }) != 0;
    const bool has_tags = tags != 0 && 2 * tags >= count_cells(data, i, any_cell) && !is_yes_or_no;
    if (may_have_tags(i) && (has_tags || (i < header_.size() && hints_at_tags(header_[i]))))
      candidates.push_back(i);
  }
  if (candidates.size() > 1) {
    throw InputError(header_line_,
                     concat("both ", name_of(candidates[0]), " and ", name_of(candidates[1]),
                            " may have the language tags; use --tag-column with a header, a number or none"));
  }
  if (!candidates.empty()) place(Column::tag) = candidates[0];
}

void Columns::require_complete(std::span<const Row> sample) const {
  for (const Column column : {Column::name, Column::tag, Column::registrar, Column::registrant}) {
    if (chosen(column).empty() || chosen(column) == "none" || place_of(column)) continue;
    throw InputError(header_line_,
                     concat(header_.empty() ? "no header row has a column " : "the header has no column ",
                            quote(chosen(column))));
  }
  if (!place_of(Column::name)) {
    const Row& widest =
        *std::ranges::max_element(sample, {}, [](const Row& row) { return row.cells.size(); });
    throw InputError(widest.line, concat("cannot tell which column of ",
                                         quote(join(header_.empty() ? widest.cells : header_, ", ")),
                                         " has the names; use --name-column with its header or number"));
  }
  if (options_.holders == Holders::required && !place_of(Column::registrar)) {
    throw InputError(header_line_,
                     "the header must name the columns registrar and registrant; if it has other words for "
                     "them, use --registrar-column and --registrant-column");
  }
}

bool Columns::look_further(const Row& row, const Cells* keys) {
  const auto before = places_;
  if (keys != nullptr && keys->size() != header_.size()) {
    header_ = *keys;
    take_by_header();
  }
  for (std::size_t i = 0; i < row.cells.size() && !place(Column::tag) && chosen(Column::tag).empty(); ++i) {
    const bool was_empty = i >= has_content_.size() || !has_content_[i];
    if (was_empty && !row.cells[i].empty() && options_.is_tag(row.cells[i]) && may_have_tags(i))
      place(Column::tag) = i;
  }
  return places_ != before;
}

std::string Columns::name_of(std::size_t place) const {
  return place < header_.size() && !header_[place].empty() ? quote(header_[place])
                                                           : concat("column ", place + 1);
}

std::string Columns::describe() const {
  std::vector<std::string> parts;
  const std::size_t width = std::max(header_.size(), has_content_.size());
  for (std::size_t i = 0; i < (options_.holders == Holders::ignored ? 2 : column_count); ++i) {
    const bool is_taken = places_.at(i) && (*places_.at(i) < width || !header_.empty());
    if (is_taken) parts.push_back(concat(column_words.at(i), " from ", name_of(*places_.at(i))));
    if (!is_taken && i <= static_cast<std::size_t>(Column::registrant))
      parts.push_back(concat("no ", column_words.at(i)));
  }
  constexpr std::size_t most_named = 30;
  std::vector<std::string> others;
  for (std::size_t i = 0; i < has_content_.size() && others.size() < most_named; ++i) {
    if (has_content_[i] && !contains(places_, std::optional(i))) others.push_back(name_of(i));
  }
  return concat(join(parts, ", "), others.empty() ? "" : "; passed over ", join(others, ", "));
}

}  // namespace idngate::input
