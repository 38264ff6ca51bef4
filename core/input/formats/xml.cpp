#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats/deposit.hpp"
#include "core/input/formats/formats.hpp"

namespace idngate::input {
namespace {

class XmlReader final : public xml::Parser {
 public:
  XmlReader(const FormatOptions& options, Grid& grid) : options_(options), grid_(grid) {}

  Facts finish() {
    if (deposit_) return deposit_->finish();
    if (!has_rows_)
      throw InputError(
          line(),
          "this XML is no escrow deposit, and has no <record> or <row> elements; export the names as CSV");
    grid_.end_table();
    return {};
  }

 private:
  void open(const xml::StartTag& tag) override {
    if (deposit_) return deposit_->open(tag, depth(), *this);
    cell_ = nullptr;
    if (depth() == 1) return open_root(tag);
    if (row_depth_ != 0) {
      if (depth() == row_depth_ + 1) open_field(tag);
    } else if (contains(std::array{"record", "row", "data_record", "domain"}, lower_case(tag.name))) {
      row_depth_ = depth();
      row_ = {line()};
      has_rows_ = true;
      for (const char** each = tag.attributes; *each != nullptr; each += 2)
        keys_.cell(row_, each[0]) = each[1];
    }
  }

  void open_root(const xml::StartTag& tag) {
    if (equal_ignoring_case(tag.name, "html"))
      throw InputError(line(), "this is an HTML page; save its table as CSV");
    if (tag.name == "Workbook")
      throw InputError(line(), "this is a workbook in the XML of Excel 2003; save it as .xlsx or CSV");
    if (tag.name == "deposit") {
      deposit_.emplace(tag, line(), options_, grid_);
    } else {
      grid_.begin_table({.format = "XML", .keys = &keys_.all()});
    }
  }

  void open_field(const xml::StartTag& tag) {
    // MySQL writes <field name="domain">, and Oracle <COLUMN NAME="DOMAIN">.
    const std::string_view named =
        !tag.attribute("name").empty() ? tag.attribute("name") : tag.attribute("NAME");
    std::string key(named.empty() ? tag.name : named);
    while (!keys_.cell(row_, key).empty()) key += '+';  // A field that is repeated, such as a record's label.
    cell_ = &keys_.cell(row_, key);
  }

  void add_text(std::string_view text) override {
    if (deposit_) return deposit_->add_text(text);
    if (cell_ != nullptr) return append_to_cell(*cell_, text, row_.line);
    if (depth() == row_depth_ && !trim(text).empty())
      append_to_cell(keys_.cell(row_, "name"), text, row_.line);
  }

  void close() override {
    if (deposit_) return deposit_->close(depth());
    cell_ = nullptr;
    if (depth() != row_depth_) return;
    row_depth_ = 0;
    trim_cells(row_);
    grid_.add(row_);
  }

  const FormatOptions& options_;
  Grid& grid_;
  std::optional<Deposit> deposit_;
  bool has_rows_ = false;
  std::size_t row_depth_ = 0;  ///< 0 outside a row.
  Row row_;
  std::string* cell_ = nullptr;
  Keys keys_;
};

}  // namespace

Facts read_xml(Source& source, const FormatOptions& options, Grid& grid) {
  XmlReader reader(options, grid);
  feed_all(source, reader);
  return reader.finish();
}

}  // namespace idngate::input
