// ECMA-376. Writers differ in prefixes, in the paths of the parts, and in whether strings are shared, so
// elements go by their local names and parts by their relationships.

#include <filesystem>
#include <map>

#include "core/input/formats.hpp"
#include "core/input/parsed_rows.hpp"

namespace idngate::input {
namespace {

constexpr std::size_t max_columns = 16'384;

/// Shows each start tag of a small part.
class TagReader final : public xml::Parser {
 public:
  explicit TagReader(std::function<void(const xml::StartTag&)> visit) : visit_(std::move(visit)) {}

 private:
  void open(const xml::StartTag& tag) override { visit_(tag); }
  void close() override {}
  void add_text(std::string_view /*text*/) override {}

  std::function<void(const xml::StartTag&)> visit_;
};

void parse_part(Zip& zip, const std::string& name, xml::Parser&& parser) {
  Source source = zip.open(name);
  for (std::string_view piece = source.next(); !piece.empty(); piece = source.next())
    parser.feed(piece, false);
  parser.feed("", true);
}

struct Relationship {
  std::string type;
  std::string part;
};

std::map<std::string, Relationship, std::less<>> relationships_of(Zip& zip,
                                                                  const std::filesystem::path& part) {
  std::map<std::string, Relationship, std::less<>> by_id;
  const std::filesystem::path folder = part.parent_path();
  parse_part(zip, folder / "_rels" / concat(part.filename().string(), ".rels"),
             TagReader([&](const xml::StartTag& tag) {
               if (tag.name != "Relationship") return;
               by_id[std::string(tag.attribute("Id"))] = {
                   std::string(tag.attribute("Type")),
                   (folder / tag.attribute("Target")).lexically_normal().relative_path()};
             }));
  return by_id;
}

/// Whether text belongs to a cell's value. A string's phonetic reading, in <rPh>, has <t> elements too.
struct ValueText {
  std::size_t phonetic_depth = 0;
  bool is_wanted = false;

  void open(std::string_view name, std::size_t depth) {
    if (name == "rPh") phonetic_depth = depth;
    is_wanted = (name == "t" || name == "v") && phonetic_depth == 0;
  }

  void close(std::size_t depth) {
    if (depth == phonetic_depth) phonetic_depth = 0;
    is_wanted = false;
  }
};

struct SharedStrings {
  std::string text;
  std::vector<std::size_t> starts;

  std::optional<std::string_view> at(std::string_view number) const {
    const std::size_t index = parse_number<std::size_t>(trim(number)).value_or(starts.size());
    if (index >= starts.size()) return std::nullopt;
    return std::string_view(text).substr(
        starts[index], (index + 1 < starts.size() ? starts[index + 1] : text.size()) - starts[index]);
  }
};

class SharedStringReader final : public xml::Parser {
 public:
  explicit SharedStringReader(SharedStrings& strings) : strings_(strings) {}

 private:
  void open(const xml::StartTag& tag) override {
    if (tag.name == "si") strings_.starts.push_back(strings_.text.size());
    value_.open(tag.name, depth());
  }
  void close() override { value_.close(depth()); }
  void add_text(std::string_view text) override {
    if (value_.is_wanted) strings_.text += text;
  }

  SharedStrings& strings_;
  ValueText value_;
};

class Sheet final : public ParsedRows {
 public:
  Sheet(Source source, std::string name, std::shared_ptr<const SharedStrings> strings)
      : ParsedRows(std::move(source)), name_(std::move(name)), strings_(std::move(strings)) {}

  std::string format() const override { return concat("the sheet ", quote(name_), " of a workbook"); }

 private:
  // The root holds <sheetData>, which holds the rows.
  static constexpr std::size_t row_depth = 3;
  static constexpr std::size_t cell_depth = 4;

  void open(const xml::StartTag& tag) override {
    value_.open(tag.name, depth());
    if (depth() == row_depth && tag.name == "row") {
      row_ = {parse_number<std::size_t>(tag.attribute("r")).value_or(row_.line + 1)};
      is_in_row_ = true;
    } else if (depth() == cell_depth && is_in_row_) {
      // Empty cells are left out, so a cell says where it is: "AB7" is in column 28.
      std::size_t column = 0;
      for (const char c : tag.attribute("r")) {
        if (!is_digit(c) && column <= max_columns)
          column = column * 26 + static_cast<std::size_t>(to_lower(c) - 'a' + 1);
      }
      column = std::max(column, row_.cells.size() + 1);
      if (column > max_columns) throw InputError(row_.line, "the workbook has a cell beyond the last column");
      row_.cells.resize(column);
      is_shared_ = tag.attribute("t") == "s";
    }
  }

  void add_text(std::string_view text) override {
    if (value_.is_wanted && is_in_row_ && !row_.cells.empty()) append_to_cell(row_.cells.back(), text);
  }

  void close() override {
    value_.close(depth());
    if (!is_in_row_) return;
    if (depth() == cell_depth && is_shared_ && !row_.cells.back().empty()) {
      const std::optional<std::string_view> text = strings_->at(row_.cells.back());
      if (!text) throw InputError(row_.line, "the workbook lacks the text of a cell; save it again");
      row_.cells.back() = *text;
    } else if (depth() == row_depth) {
      is_in_row_ = false;
      emit({std::max<std::size_t>(row_.line, 1), std::exchange(row_.cells, {})});
    }
  }

  const std::string name_;
  const std::shared_ptr<const SharedStrings> strings_;
  Row row_;
  ValueText value_;
  bool is_in_row_ = false;
  bool is_shared_ = false;
};

}  // namespace

bool is_workbook(const Zip& zip) { return zip.has("_rels/.rels") || zip.has("xl/workbook.xml"); }

std::vector<std::function<std::unique_ptr<Rows>()>> read_workbook(Zip& zip, const FormatOptions& options) {
  std::string workbook = "xl/workbook.xml";
  if (zip.has("_rels/.rels")) {
    for (const auto& [id, relationship] : relationships_of(zip, "")) {
      if (relationship.type.ends_with("/officeDocument")) workbook = relationship.part;
    }
  }
  if (workbook.ends_with(".bin"))
    throw InputError(0, "this is a workbook in the binary .xlsb format; save it as .xlsx or CSV");
  const auto parts = relationships_of(zip, workbook);
  const auto strings = std::make_shared<SharedStrings>();
  for (const auto& [id, relationship] : parts) {
    if (relationship.type.ends_with("/sharedStrings"))
      parse_part(zip, relationship.part, SharedStringReader(*strings));
  }

  std::vector<std::function<std::unique_ptr<Rows>()>> sheets;
  parse_part(zip, workbook, TagReader([&](const xml::StartTag& tag) {
               const auto part = parts.find(tag.attribute("id"));
               if (tag.name != "sheet" || part == parts.end()) return;
               const std::string name(tag.attribute("name"));
               if (!tag.attribute("state").empty() && tag.attribute("state") != "visible")
                 return options.tell(concat("passed over the hidden sheet ", quote(name)));
               sheets.emplace_back([&zip, path = part->second.part, name, strings] {
                 return std::make_unique<Sheet>(zip.open(path), name, strings);
               });
             }));
  if (sheets.empty())
    throw InputError(0, "this is an Office document without a visible sheet; save the names as .xlsx or CSV");
  return sheets;
}

}  // namespace idngate::input
