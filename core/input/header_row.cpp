#include "core/input/header_row.hpp"

#include "core/base/text.hpp"

namespace idngate::input {
namespace {

bool has_name_header(const Cells& cells, const LayoutOptions& options) {
  const std::string& choice = options.chosen[0];
  if (choice.empty()) {
    // Among bare labels, "domain" is a label like any other.
    if (cells.size() == 1 && options.has_bare_labels) return false;
    return std::ranges::any_of(cells,
                               [&](const std::string& cell) { return header_rank(cell, Column::name) != 0; });
  }
  const std::optional<std::size_t> place = find_chosen(choice, cells);
  if (!place || !parse_number<std::size_t>(choice)) return place.has_value();
  if (*place >= cells.size() || cells[*place].empty() || contains(cells[*place], '.')) return false;
  return !options.has_bare_labels || header_rank(cells[*place], Column::name) != 0;
}

bool is_header(std::span<const Row> from, const LayoutOptions& options) {
  const Cells& cells = from[0].cells;
  // "#" heads a column of row numbers, and "# name,tag" may be a header that was made a comment.
  const bool fits_rows = from.size() > 1 && cells.size() > 1 && cells.size() == from[1].cells.size();
  if (cells[0].starts_with('#') && !fits_rows) return false;
  return options.is_header_row(from, has_name_header(cells, options)) &&
         std::ranges::none_of(cells, options.is_name);
}

/// Whether the search for a header ends here. A title has words and dates, and nothing like a name.
bool is_data(std::span<const Row> from, bool is_below_header, const LayoutOptions& options) {
  const Cells& cells = from[0].cells;
  const bool is_wide = filled_cells(cells) > 1;
  if (cells[0].starts_with('#') && (!is_wide || cells[0].starts_with("# "))) return false;
  if (std::ranges::any_of(cells, looks_like_name))
    return is_below_header || is_wide || options.is_name(cells[0]);
  const bool is_like_next = from.size() > 1 && cells.size() == from[1].cells.size();
  return options.has_bare_labels && is_wide &&
         (is_below_header || (is_like_next && !contains(cells[0], ' ')));
}

/// For a header in another language: a wide row right above the first name, with no tag in it.
std::optional<std::size_t> row_above_first_name(std::span<const Row> sample, const LayoutOptions& options) {
  const auto has = [](const auto& test) {
    return [&test](const Row& row) { return std::ranges::any_of(row.cells, test); };
  };
  const auto known = std::ranges::find_if(sample, has(options.is_name));
  if (known == sample.end() || !options.chosen[0].empty()) return std::nullopt;
  const auto place =
      static_cast<std::size_t>(std::ranges::find_if(known->cells, options.is_name) - known->cells.begin());
  const auto first = std::find_if(sample.begin(), known, [place](const Row& row) {
    return place < row.cells.size() && looks_like_name(row.cells[place]);
  });
  if (first == sample.begin()) return std::nullopt;
  const Row& above = first[-1];
  const bool is_commented = above.cells[0].starts_with('#') && above.cells[0] != "#";
  if (filled_cells(above.cells) < 2 || filled_cells(first->cells) < 2 || is_commented ||
      has(options.is_tag)(above))
    return std::nullopt;
  // Where labels may be bare, such a row is more likely one of theirs.
  if (options.has_bare_labels && !has(is_usual_header)(above)) return std::nullopt;
  return first - sample.begin() - 1;
}

}  // namespace

std::size_t filled_cells(const Cells& cells) {
  return cells.size() - static_cast<std::size_t>(std::ranges::count(cells, ""));
}

std::optional<std::size_t> find_chosen(const std::string& choice, const Cells& header) {
  if (const auto number = parse_number<std::size_t>(choice))
    return *number != 0 ? std::optional(*number - 1) : std::nullopt;
  auto found = std::ranges::find(header, choice);
  if (found == header.end()) found = std::ranges::find(header, header_key(choice), header_key);
  return found != header.end() ? std::optional<std::size_t>(found - header.begin()) : std::nullopt;
}

/// The widest row like a header before the first name, since a title can look like a header too.
std::optional<std::size_t> find_header_row(std::span<const Row> sample, const LayoutOptions& options) {
  constexpr std::size_t most_titles_above_labels = 10;
  const auto weight = [&](std::size_t at) {
    return std::pair(!sample[at].cells[0].starts_with("# "), filled_cells(sample[at].cells));
  };
  std::optional<std::size_t> found;
  for (std::size_t i = 0, titles = 0; i < sample.size(); ++i) {
    const bool is_settled =
        found && options.has_bare_labels && weight(*found) > std::pair(true, std::size_t{1});
    if (!is_settled && is_header(sample.subspan(i), options) && (!found || weight(i) > weight(*found))) {
      found = i;
    } else if (is_data(sample.subspan(i), found.has_value(), options)) {
      break;
    }
    titles += sample[i].cells[0].starts_with('#') ? 0 : 1;
    if (options.has_bare_labels && titles > most_titles_above_labels) break;
  }
  return found ? found : row_above_first_name(sample, options);
}

}  // namespace idngate::input
