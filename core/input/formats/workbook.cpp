#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats/formats.hpp"
#include "core/input/formats/workbook_parts.hpp"

namespace idngate::input {
namespace {

constexpr std::size_t max_columns = 16'384;

/// Both count from 1, and are 0 if they are missing. "AB7" is in column 28.
struct CellAddress {
  std::size_t column = 0;
  std::size_t row = 0;

  explicit CellAddress(std::string_view reference) {
    const std::size_t digits = std::min(reference.size(), reference.find_first_of("0123456789"));
    for (const char c : reference.substr(0, std::min<std::size_t>(digits, 4)))
      column = column * 26 + static_cast<unsigned char>(to_lower(c) - 'a' + 1);
    row = parse_number<std::size_t>(reference.substr(digits)).value_or(0);
  }
};

/// From a merged cell's first row and its column, to its last row.
using MergedCells = std::map<std::pair<std::size_t, std::size_t>, std::size_t>;

/// They are listed after the rows. Few sheets have any, so a search of the bytes comes before a parse.
MergedCells merged_cells_of(Zip& zip, const std::string& part) {
  constexpr std::string_view word = "mergeCell";
  Source source = zip.open_once_more(part);
  std::string window;
  while (window.find(word) == std::string::npos) {
    const std::string_view piece = source.next();
    if (piece.empty()) return {};
    window.erase(0, window.size() - std::min(window.size(), word.size())) += piece;
  }
  MergedCells merged;
  visit_tags(zip.open_once_more(part), [&](const xml::StartTag& tag) {
    if (tag.name != word) return;
    const std::string_view range = tag.attribute("ref");
    const CellAddress first(range.substr(0, range.find(':')));
    const CellAddress last(range.substr(range.find(':') + 1));
    if (last.row > first.row && first.column != 0) merged[{first.row, first.column}] = last.row;
  });
  return merged;
}

class SheetReader final : public xml::Parser {
 public:
  SheetReader(const SharedStrings& strings, const NumberFormats& formats, MergedCells merged, Grid& grid)
      : strings_(strings), formats_(formats), merged_(std::move(merged)), grid_(grid) {}

 private:
  // The root holds <sheetData>, which holds the rows.
  static constexpr std::size_t row_depth = 3;
  static constexpr std::size_t cell_depth = 4;

  struct CellAbove {
    std::size_t last_row;
    std::string text;
    std::optional<CellFault> fault;
  };

  void open(const xml::StartTag& tag) override {
    value_.open(tag.name, depth());
    if (depth() == row_depth && tag.name == "row") {
      row_ = {
          std::max<std::size_t>(1, parse_number<std::size_t>(tag.attribute("r")).value_or(row_.line + 1))};
      is_in_row_ = true;
    } else if (depth() == cell_depth && is_in_row_) {
      // Empty cells are left out, so a cell says where it is.
      const std::size_t column = std::max(CellAddress(tag.attribute("r")).column, row_.cells.size() + 1);
      if (column > max_columns) throw InputError(row_.line, "the workbook has a cell beyond the last column");
      row_.cells.resize(column);
      type_ = tag.attribute("t");
      style_ = tag.attribute("s");
      has_formula_ = false;
    } else if (tag.name == "f") {
      has_formula_ = true;
    }
  }

  void add_text(std::string_view text) override {
    if (value_.is_wanted && is_in_row_ && !row_.cells.empty())
      append_to_cell(row_.cells.back(), text, row_.line);
  }

  void close() override {
    value_.close(depth());
    if (is_in_row_ && depth() == cell_depth) {
      if (std::string fault = finish_cell(row_.cells.back()); !fault.empty())
        row_.faults.push_back({row_.cells.size() - 1, std::move(fault)});
    } else if (is_in_row_ && depth() == row_depth) {
      is_in_row_ = false;
      fill_merged_cells();
      trim_cells(row_);
      grid_.add(row_);
    }
  }

  /// Gives the cell the text that the sheet shows, or returns its fault.
  std::string finish_cell(std::string& cell) const {
    if (type_ == "e") return concat("has the error ", quote(cell), "; mend it in the workbook");
    if (cell.empty())
      return has_formula_ && type_ != "str"
                 ? "has a formula without its result; open the workbook and save it"
                 : "";
    if (type_ == "s") {
      const std::optional<std::string_view> text = strings_.at(cell);
      if (!text) throw InputError(row_.line, "the workbook lacks the text of a cell; save it again");
      cell = without_workbook_escapes(*text);
    } else if (type_ == "b") {
      cell = cell == "0" ? "FALSE" : "TRUE";
    } else if (type_ == "str" || type_ == "inlineStr") {
      cell = without_workbook_escapes(cell);
    } else {
      std::optional<std::string> shown = type_ == "d" ? std::nullopt : formats_.show(trim(cell), style_);
      if (!shown)
        return "has a date, or a number that the sheet shows otherwise; store it as text, or save as CSV";
      cell = std::move(*shown);
    }
    return {};
  }

  /// A cell that spans rows counts in each. One that spans columns is a title, and counts in the first.
  void fill_merged_cells() {
    std::erase_if(above_, [this](const auto& each) { return each.second.last_row < row_.line; });
    for (const auto& [place, above] : above_) {
      if (row_.cells.size() <= place) row_.cells.resize(place + 1);
      row_.cells[place] = above.text;
      if (above.fault) row_.faults.push_back(*above.fault);
    }
    for (auto each = merged_.lower_bound({row_.line, 0});
         each != merged_.end() && each->first.first == row_.line; ++each) {
      const std::size_t place = each->first.second - 1;
      if (place >= row_.cells.size()) continue;
      const auto fault = std::ranges::find(row_.faults, place, &CellFault::place);
      above_[place] = {each->second, row_.cells[place],
                       fault != row_.faults.end() ? std::optional(*fault) : std::nullopt};
    }
  }

  const SharedStrings& strings_;
  const NumberFormats& formats_;
  const MergedCells merged_;
  Grid& grid_;
  std::map<std::size_t, CellAbove> above_;
  Row row_;
  ValueText value_;
  bool is_in_row_ = false;
  std::string type_;
  std::string style_;
  bool has_formula_ = false;
};

std::string main_part_of(Zip& zip) {
  std::string part = "xl/workbook.xml";
  if (zip.has("_rels/.rels")) {
    for (const auto& [id, relationship] : relationships_of(zip, "")) {
      if (relationship.type.ends_with("/officeDocument")) part = relationship.part;
    }
  }
  if (part.ends_with(".bin"))
    throw InputError(0, "this is a workbook in the binary .xlsb format; save it as .xlsx or CSV");
  return part;
}

}  // namespace

bool is_workbook(const Zip& zip) { return zip.has("_rels/.rels") || zip.has("xl/workbook.xml"); }

void read_workbook(Zip& zip, const FormatOptions& options, Grid& grid) {
  const std::string workbook = main_part_of(zip);
  const auto parts = relationships_of(zip, workbook);
  SharedStrings strings;
  NumberFormats formats;
  for (const auto& [id, relationship] : parts) {
    if (relationship.type.ends_with("/sharedStrings")) strings.read(zip.open(relationship.part));
    if (relationship.type.ends_with("/styles") && zip.has(relationship.part))
      formats.read(zip.open(relationship.part));
  }

  std::vector<std::pair<std::string, std::string>> sheets;
  visit_tags(zip.open(workbook), [&](const xml::StartTag& tag) {
    const auto part = parts.find(tag.attribute("id"));
    if (tag.name != "sheet" || part == parts.end()) return;
    if (!tag.attribute("state").empty() && tag.attribute("state") != "visible")
      return options.tell(concat("passed over the hidden sheet ", quote(tag.attribute("name"))));
    sheets.emplace_back(tag.attribute("name"), part->second.part);
  });
  if (sheets.empty())
    throw InputError(0, "this is an Office document without a visible sheet; save the names as .xlsx or CSV");

  for (const auto& [name, part] : sheets) {
    grid.begin_table({.format = concat("the sheet ", quote(name), " of a workbook"),
                      .is_one_of_several = sheets.size() > 1});
    SheetReader reader(strings, formats, merged_cells_of(zip, part), grid);
    Source source = zip.open(part);
    feed_all(source, reader);
    grid.end_table();
  }
}

}  // namespace idngate::input
