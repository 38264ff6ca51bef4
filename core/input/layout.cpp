// Each column gets a score for each meaning, from its header and from its cells. For the names:
//
//   header    Name       Domain       Note
//   cells     Ada        müller.tel   new
//   score     (no, 2)    (yes, 3)     none
//
// The highest wins. Two columns with that score are an error, as soon as a row shows that they differ.

#include "core/input/layout.hpp"

#include "core/base/date.hpp"
#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/idna/mapping.hpp"
#include "core/input/header_row.hpp"

namespace idngate::input {
namespace {

constexpr std::array<std::string_view, column_count> column_words = {"names",       "tags",    "registrars",
                                                                     "registrants", "bundles", "roles"};
constexpr std::array<std::string_view, 4> column_flags = {"--name-column", "--tag-column",
                                                          "--registrar-column", "--registrant-column"};

/// What the sample shows of one column.
struct Evidence {
  std::string_view header;
  std::size_t filled = 0;
  std::size_t names = 0;
  std::size_t words = 0;  ///< Cells without a space.
  std::size_t tags = 0;
  bool has_yes = false;
  bool varies = false;
  bool has_other_things = false;  ///< Dates, or the zones of plain names, which may look like tags.
};

/// Compared from the left.
using Score = std::array<int, 3>;
constexpr Score no_score{};

bool is_date(std::string_view cell) {
  const std::string_view day = cell.substr(0, cell.find_first_of(" T"));
  return day.size() >= 6 && day.find_first_not_of("0123456789-./") == std::string_view::npos &&
         std::ranges::count_if(day, [](char c) { return !is_digit(c); }) == 2;
}

/// A plain name seldom has a tag, so in "velo.fr;fr" that is its zone.
bool repeats_zone(std::string_view cell, const Cells& row) {
  return std::ranges::any_of(row, [cell](std::string_view name) {
    const std::size_t dot = name.find('.');
    return dot != std::string_view::npos && equal_ignoring_case(name.substr(dot + 1), cell) &&
           is_ascii(name) && !starts_ignoring_case(name, "xn--") && looks_like_name(name);
  });
}

/// Counts what each column of the sample has. Repeated headers and comments say nothing of it.
std::vector<Evidence> gather_evidence(const Cells& header, std::span<const Row> rows,
                                      const LayoutOptions& options) {
  std::size_t width = header.size();
  for (const Row& row : rows) width = std::max(width, row.cells.size());
  std::vector<Evidence> columns(width);
  std::vector<std::string_view> first_cells(width);
  for (std::size_t i = 0; i < header.size(); ++i) columns[i].header = header[i];
  for (const Row& row : rows) {
    if (row.cells == header ||
        (row.cells[0].starts_with('#') && std::ranges::none_of(row.cells, looks_like_name)))
      continue;
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const std::string& cell = row.cells[i];
      if (cell.empty() || is_null(cell)) continue;
      Evidence& column = columns[i];
      if (column.filled++ == 0) first_cells[i] = cell;
      column.names += options.is_name(cell) ? 1 : 0;
      column.words += contains(cell, ' ') ? 0 : 1;
      column.tags += options.is_tag(cell) ? 1 : 0;
      column.has_yes |= equal_ignoring_case(cell, "yes");
      column.has_other_things |= (is_date(cell) && !options.is_tag(cell)) || repeats_zone(cell, row.cells);
      column.varies |= cell != first_cells[i];
    }
  }
  return columns;
}

/// A "Name" may be a person's, so the content comes first.
Score name_score(const Evidence& column, std::size_t most_names, const LayoutOptions& options) {
  const int rank = header_rank(column.header, Column::name);
  const bool has_labels = options.has_bare_labels && 2 * column.words > column.filled;
  if (rank == 0) return {2 * column.names > most_names ? 1 : 0, 0, 0};
  if (has_labels) return {1, column.varies || column.names != 0 ? 2 : 1, rank};
  if (column.names != 0) return {1, 2, rank};
  return {0, options.names_only ? 0 : rank, 0};
}

Score tag_score(const Evidence& column) {
  const int rank = header_rank(column.header, Column::tag);
  const bool has_tags =
      column.tags != 0 && 2 * column.tags >= column.filled && !column.has_yes && !column.has_other_things;
  if (rank != 0) return {rank, has_tags ? 1 : 0, 0};
  return {0, !rules_out_tags(column.header) && (has_tags || hints_at_tags(column.header)) ? 1 : 0, 0};
}

std::size_t meanings_wanted(const LayoutOptions& options) {
  if (options.names_only) return 1;
  return options.holders == Holders::ignored        ? 2
         : options.holders == Holders::where_stated ? 4
                                                    : column_count;
}

/// Without a header, a table whose first column has the names has up to four columns, in the usual order.
bool is_in_usual_order(std::span<const Row> rows, std::span<const Evidence> columns,
                       const LayoutOptions& options) {
  const std::size_t count = options.holders < Holders::optional ? 2 : 4;
  const bool are_names_elsewhere =
      !columns.empty() && std::ranges::max(columns, {}, &Evidence::names).names > columns[0].names;
  if (!options.chosen[0].empty() || are_names_elsewhere) return false;
  const auto first_wide = std::ranges::find_if(rows, [](const Row& row) {
    return !row.cells[0].starts_with('#') && filled_cells(row.cells) > (row.cells[0].empty() ? 0U : 1U);
  });
  if (first_wide == rows.end()) return true;
  const std::span<const std::string> cells = first_wide->cells;
  return (contains(cells[0], '.') || options.has_bare_labels) &&
         std::ranges::all_of(cells.subspan(std::min(cells.size(), count)), &std::string::empty);
}

/// The score of every column for one meaning.
std::vector<Score> scores_for(Column meaning, const std::vector<Evidence>& columns, const Layout& layout,
                              const LayoutOptions& options) {
  const std::size_t most_names = columns.empty() ? 0 : std::ranges::max(columns, {}, &Evidence::names).names;
  std::vector<Score> scores(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (contains(layout.places, std::optional(i)) || layout.expected_place == i) continue;
    if (meaning == Column::name) {
      scores[i] = name_score(columns[i], most_names, options);
    } else if (meaning == Column::tag) {
      scores[i] = tag_score(columns[i]);
    } else {
      scores[i] = {columns[i].filled != 0 && header_rank(columns[i].header, meaning) != 0 ? 1 : 0,
                   header_rank(columns[i].header, meaning), 0};
    }
  }
  return scores;
}

void take_best(Column meaning, const std::vector<Score>& scores, const std::vector<Evidence>& columns,
               Layout& layout) {
  std::vector<std::size_t> best;
  const Score highest = scores.empty() ? no_score : std::ranges::max(scores);
  for (std::size_t i = 0; i < scores.size() && highest != no_score; ++i) {
    if (scores[i] == highest) best.push_back(i);
  }
  if (best.empty()) return;
  const std::size_t fullest =
      std::ranges::max(best, {}, [&](std::size_t place) { return columns[place].filled; });
  layout.places.at(static_cast<std::size_t>(meaning)) = fullest;
  for (const std::size_t other : best) {
    if (other != fullest) layout.equals.emplace_back(meaning, other);
  }
}

void take_header(std::span<const Row> sample, const LayoutOptions& options, Layout& layout) {
  const std::optional<std::size_t> at = find_header_row(sample, options);
  if (!at) return;
  layout.rows_above = *at + 1;
  layout.header_line = sample[*at].line;
  // One word above rows of several cells is a title.
  const auto is_wide = [](const Row& row) {
    return filled_cells(row.cells) > 1 && !row.cells[0].starts_with('#');
  };
  if (filled_cells(sample[*at].cells) > 1 || !options.chosen[0].empty() ||
      std::ranges::none_of(sample.subspan(*at + 1), is_wide))
    layout.header = sample[*at].cells;
}

void drop_needless_equals(const LayoutOptions& options, Layout& layout) {
  std::erase_if(layout.equals, [&](const auto& equal) {
    if (options.holders != Holders::where_stated || equal.first <= Column::tag)
      return equal.first > Column::registrant;
    // Where holders are not needed, a doubt about their column is no error. They are then not known.
    layout.places.at(static_cast<std::size_t>(equal.first)).reset();
    return true;
  });
}

bool are_spellings_of_one_name(std::string_view one, std::string_view other) {
  const auto ace = [](std::string_view name) {
    return idna::to_valid_ace_name(IdnaVersion::idna2008, idna::tidy_typed_name(name))
        .value_or(std::string(name));
  };
  return ace(one) == ace(other);
}

}  // namespace

std::string Layout::name_of(std::size_t place) const {
  if (place >= header.size() || header[place].empty()) return concat("column ", place + 1);
  return concat(quote(header[place]),
                std::ranges::count(header, header[place]) > 1 ? concat(" in column ", place + 1) : "");
}

Layout find_layout(std::span<const Row> sample, const Cells* keys, const LayoutOptions& options) {
  Layout layout;
  if (keys != nullptr) layout.header = *keys;
  if (keys == nullptr) take_header(sample, options, layout);
  const std::span<const Row> rows = sample.subspan(layout.rows_above);
  const std::vector<Evidence> columns = gather_evidence(layout.header, rows, options);
  for (const Evidence& column : columns) layout.has_content.push_back(column.filled != 0);

  const std::size_t wanted = meanings_wanted(options);
  const auto is_chosen = [&](std::size_t i) {
    return i < options.chosen.size() && !options.chosen.at(i).empty();
  };
  for (std::size_t i = 0; i < wanted; ++i) {
    if (is_chosen(i)) layout.places.at(i) = find_chosen(options.chosen.at(i), layout.header);
  }
  if (!options.expected.empty()) layout.expected_place = find_chosen(options.expected, layout.header);
  const bool goes_by_order = layout.header.empty() && is_in_usual_order(rows, columns, options);
  for (std::size_t i = 0; i < wanted; ++i) {
    const auto meaning = static_cast<Column>(i);
    if (is_chosen(i) || (goes_by_order && meaning > Column::tag && options.holders == Holders::where_stated))
      continue;
    if (!goes_by_order) take_best(meaning, scores_for(meaning, columns, layout, options), columns, layout);
    const bool is_other = layout.expected_place == i ||
                          (meaning == Column::tag && i < columns.size() && columns[i].has_other_things);
    if (goes_by_order && i < options.chosen.size() && !contains(layout.places, std::optional(i)) && !is_other)
      layout.places.at(i) = i;
  }
  layout.are_names_evident =
      goes_by_order ? !columns.empty() && columns[0].names != 0 : layout.places[0].has_value();

  // Only idngate's own export has both.
  if (!layout.place_of(Column::bundle) || !layout.place_of(Column::role))
    std::fill(layout.places.begin() + static_cast<int>(Column::bundle), layout.places.end(), std::nullopt);
  drop_needless_equals(options, layout);
  return layout;
}

void require_complete(const Layout& layout, std::span<const Row> sample, const LayoutOptions& options) {
  for (std::size_t i = 0; i < options.chosen.size(); ++i) {
    const std::string& choice = options.chosen.at(i);
    if (choice.empty() || choice == "none" || layout.places.at(i)) continue;
    throw InputError(layout.header_line, concat(layout.header.empty() ? "no header row has a column "
                                                                      : "the header has no column ",
                                                quote(choice)));
  }
  if (!options.expected.empty() && !layout.expected_place)
    throw InputError(layout.header_line,
                     concat("there is no column ", quote(options.expected), " for --expect-column"));
  if (!layout.place_of(Column::name)) {
    const Row& widest =
        *std::ranges::max_element(sample, {}, [](const Row& row) { return row.cells.size(); });
    throw InputError(widest.line,
                     concat("cannot tell which column of ",
                            quote(join(layout.header.empty() ? widest.cells : layout.header, ", ")),
                            " has the names; use --name-column with its header or number"));
  }
  if (options.holders == Holders::required && !layout.place_of(Column::registrar)) {
    throw InputError(layout.header_line,
                     "the header must name the columns registrar and registrant; if it has other words for "
                     "them, use --registrar-column and --registrant-column");
  }
}

void require_agreement(const Layout& layout, const Row& row) {
  const auto cell = [&](std::size_t place) {
    return place < row.cells.size() && !is_null(row.cells[place]) ? std::string_view(row.cells[place]) : "";
  };
  for (const auto& [meaning, other] : layout.equals) {
    const std::size_t taken = layout.place_of(meaning).value_or(other);
    if (cell(other).empty() || cell(other) == cell(taken)) continue;
    if (meaning == Column::name && are_spellings_of_one_name(cell(other), cell(taken))) continue;
    const auto index = static_cast<std::size_t>(meaning);
    throw InputError(row.line, concat("both ", layout.name_of(std::min(taken, other)), " and ",
                                      layout.name_of(std::max(taken, other)), " may have the ",
                                      meaning == Column::tag ? "language " : "", column_words.at(index),
                                      "; use ", column_flags.at(index), " with a header",
                                      meaning == Column::tag ? ", a number or none" : " or a number"));
  }
}

bool is_comment(const Cells& cells, const Layout& layout, const LayoutOptions& options) {
  if (!cells[0].starts_with('#')) return false;
  const std::size_t place = layout.place_of(Column::name).value_or(0);
  if (place == 0 || place >= cells.size()) return true;
  const std::string& name = cells[place];
  // In a row as wide as the header, even a damaged name is a name.
  const bool is_whole_row =
      cells.size() >= layout.header.size() && (options.has_bare_labels || !cells[0].starts_with("# "));
  return !looks_like_name(name) && !options.is_name(name) &&
         (name.empty() || contains(name, ' ') || !is_whole_row);
}

std::string describe(const Layout& layout, const LayoutOptions& options) {
  std::vector<std::string> parts;
  const std::size_t width = std::max(layout.header.size(), layout.has_content.size());
  for (std::size_t i = 0; i < meanings_wanted(options); ++i) {
    const std::optional<std::size_t> place = layout.places.at(i);
    if (place && (*place < width || !layout.header.empty())) {
      parts.push_back(concat(column_words.at(i), " from ", layout.name_of(*place)));
    } else if (i < options.chosen.size()) {
      parts.push_back(concat("no ", column_words.at(i)));
    }
  }
  constexpr std::size_t most_named = 30;
  std::vector<std::string> others;
  for (std::size_t i = 0; i < layout.has_content.size() && others.size() < most_named; ++i) {
    if (layout.has_content[i] && !contains(layout.places, std::optional(i)) && layout.expected_place != i)
      others.push_back(layout.name_of(i));
  }
  return concat(join(parts, ", "), others.empty() ? "" : "; passed over ", join(others, ", "));
}

}  // namespace idngate::input
