#include "core/input/formats.hpp"
#include "core/input/parsed_rows.hpp"

namespace idngate::input {
namespace {

class XmlRows final : public ParsedRows {
 public:
  XmlRows(Source source, FormatOptions options)
      : ParsedRows(std::move(source)), options_(std::move(options)) {}

  std::string format() const override { return is_deposit_ ? "an escrow deposit" : "XML"; }
  const Cells* keys() const override { return &keys_.all(); }

 private:
  void open(const xml::StartTag& tag) override {
    cell_ = nullptr;
    if (depth() == 1) return open_root(tag);
    if (row_depth_ != 0) {
      if (depth() == row_depth_ + 1) open_field(tag);
    } else if (is_deposit_ ? is_deposited_domain(tag) : is_row(tag.name)) {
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
    is_deposit_ = tag.name == "deposit";
    if (!is_deposit_ || tag.attribute("type") == "FULL") return;
    const std::string doubt = concat("the deposit's type is ", quote(tag.attribute("type")),
                                     ", so it has only the names that changed");
    if (options_.needs_all_names) throw InputError(line(), doubt + "; use a FULL one");
    options_.tell(doubt);
  }

  // RFC 9022 section 5.1. Deletions are in elements of another name.
  bool is_deposited_domain(const xml::StartTag& tag) {
    if (depth() != 3) return false;
    if (tag.space.starts_with("urn:ietf:params:xml:ns:csvDomain"))
      throw InputError(
          line(),
          "this deposit is in the CSV model, so its names are in other files; give the one with the domains");
    return tag.name == "domain" && tag.space.starts_with("urn:ietf:params:xml:ns:rdeDomain");
  }

  static bool is_row(std::string_view name) {
    return contains(std::array{"record", "row", "data_record", "domain"}, lower_case(name));
  }

  void open_field(const xml::StartTag& tag) {
    if (is_deposit_) {
      constexpr std::array<std::string_view, 4> wanted = {"name", "idnTableId", "clID", "registrant"};
      if (contains(wanted, tag.name)) cell_ = &keys_.cell(row_, tag.name);
      return;
    }
    // MySQL writes <field name="domain">, and Oracle <COLUMN NAME="DOMAIN">.
    const std::string_view named =
        !tag.attribute("name").empty() ? tag.attribute("name") : tag.attribute("NAME");
    std::string key(named.empty() ? tag.name : named);
    while (!keys_.cell(row_, key).empty()) key += '+';  // A field that is repeated, such as a record's label.
    cell_ = &keys_.cell(row_, key);
  }

  void add_text(std::string_view text) override {
    if (cell_ != nullptr) return append_to_cell(*cell_, text);
    if (depth() == row_depth_ && !is_deposit_ && !trim(text).empty())
      append_to_cell(keys_.cell(row_, "name"), text);
  }

  void close() override {
    cell_ = nullptr;
    if (depth() == 1 && !has_rows_ && !is_deposit_)
      throw InputError(
          line(),
          "this XML is no escrow deposit, and has no <record> or <row> elements; export the names as CSV");
    if (depth() != row_depth_) return;
    row_depth_ = 0;
    emit(std::move(row_));
  }

  const FormatOptions options_;
  bool is_deposit_ = false;
  bool has_rows_ = false;
  std::size_t row_depth_ = 0;  ///< 0 outside a row.
  Row row_;
  std::string* cell_ = nullptr;
  Keys keys_;
};

}  // namespace

std::unique_ptr<Rows> read_xml(Source source, const FormatOptions& options) {
  return std::make_unique<XmlRows>(std::move(source), options);
}

}  // namespace idngate::input
