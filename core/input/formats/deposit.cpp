#include "core/input/formats/deposit.hpp"

#include <set>

#include "core/base/date.hpp"
#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats/formats.hpp"

namespace idngate::input {
namespace {

constexpr std::string_view domain_space = "urn:ietf:params:xml:ns:rdeDomain";

// The root holds <watermark> and <contents>. That holds the header and the objects, which hold their fields.
constexpr std::size_t watermark_depth = 2;
constexpr std::size_t object_depth = 3;
constexpr std::size_t field_depth = 4;

}  // namespace

Deposit::Deposit(const xml::StartTag& root, std::size_t line, const FormatOptions& options, Grid& grid)
    : options_(options), grid_(grid), is_full_(root.attribute("type") == "FULL") {
  if (!is_full_) {
    facts_.why_incomplete = concat("the deposit's type is ", quote(root.attribute("type")),
                                   ", so it has only the names that changed");
    if (options.needs_all_names) throw InputError(line, facts_.why_incomplete + "; use a FULL one");
    options.tell(facts_.why_incomplete);
  }
  grid.begin_table({.format = "an escrow deposit", .keys = &keys_, .has_true_nulls = true});
}

void Deposit::open(const xml::StartTag& tag, std::size_t depth, const xml::Parser& parser) {
  field_ = nullptr;
  if (depth == field_depth) return open_field(tag, parser);
  if (depth > field_depth) return;
  element_ = Element::other;
  if (depth == watermark_depth && tag.name == "watermark") {
    element_ = Element::watermark;
    field_ = &text_;
  } else if (depth == object_depth) {
    if (tag.space.starts_with("urn:ietf:params:xml:ns:csvDomain"))
      throw InputError(
          parser.line(),
          "this deposit is in the CSV model, so its names are in other files; give the one with the domains");
    // Deletions are in elements of another name.
    if (tag.name == "domain" && tag.space.starts_with(domain_space)) element_ = Element::domain;
    if (tag.name == "NNDN") element_ = Element::nndn;
    if (tag.name == "header") element_ = Element::header;
  }
  if (element_ == Element::other) return;
  row_.line = parser.line();
  row_.cells.assign(keys_.size(), {});
  row_.parent.clear();
  text_.clear();
}

/// Points `field_` at the string that the text of this child element goes to, if that text is wanted.
void Deposit::open_field(const xml::StartTag& tag, const xml::Parser& parser) {
  if (element_ == Element::domain || element_ == Element::nndn) {
    const auto key = std::ranges::find(keys_, tag.name == "aName" ? "name" : tag.name);
    if (key != keys_.end()) field_ = &row_.cells[static_cast<std::size_t>(key - keys_.begin())];
    if (tag.name == "originalName") field_ = &row_.parent;
    if (tag.name == "nameState") field_ = &text_;
    if (field_ != nullptr && !field_->empty())
      throw InputError(parser.line(), concat("this object has a second <", tag.name, '>'));
  } else if (element_ == Element::header && tag.name == "count" &&
             trim(tag.attribute("uri")).starts_with(domain_space)) {
    count_ = {Count::whole, lower_case(trim(tag.attribute("rcdn"))),
              std::string(tag.attribute("registrarId"))};
    if (!count_->zone.empty()) count_->kind = Count::by_zone;
    if (!count_->registrar.empty()) count_->kind = Count::by_registrar;
    count_line_ = parser.line();
    text_.clear();
    field_ = &text_;
  } else if (element_ == Element::header && contains(std::array{"registrar", "ppsp", "reseller"}, tag.name)) {
    facts_.why_incomplete =
        concat("the deposit is that of one ", tag.name, ", so it has only some of the names");
  }
}

void Deposit::add_text(std::string_view text) {
  if (field_ != nullptr) append_to_cell(*field_, text, row_.line);
}

void Deposit::close(std::size_t depth) {
  field_ = nullptr;
  if (std::optional<StatedCount> count = std::exchange(count_, std::nullopt)) {
    const std::optional<std::size_t> number = parse_number<std::size_t>(trim(text_));
    if (!number)
      throw InputError(count_line_, concat("the count of domains, ", quote(text_), ", is no number"));
    count->number = *number;
    stated_counts_.push_back(std::move(*count));
  }
  if (depth <= object_depth) close_element();
}

/// Makes a row of a domain, or of an NNDN that is mirrored and names its original. RFC 9022 lets other NNDNs
/// stand for blocked and withheld names, which nobody holds.
void Deposit::close_element() {
  const Element element = std::exchange(element_, Element::other);
  if (element == Element::watermark) {
    facts_.time = parse_time(trim(text_));
    if (!facts_.time && options_.needs_all_names)
      throw InputError(row_.line,
                       concat("the watermark ", quote(text_), " is no time like 2026-03-01T04:00:00Z"));
  }
  if (element != Element::domain && element != Element::nndn) return;
  row_.parent = std::string(trim(row_.parent));
  row_.role = element == Element::nndn ? Role::activated : row_.parent.empty() ? Role::input : Role::member;
  if (element == Element::nndn &&
      (!options_.reads_holders || trim(text_) != "mirrored" || row_.parent.empty())) {
    ++other_nndns_;
    return;
  }
  domains_ += element == Element::domain ? 1 : 0;
  trim_cells(row_);
  grid_.add(row_);
}

/// The header of another type of deposit counts the whole registry.
void Deposit::require_stated_count() const {
  if (!is_full_ || stated_counts_.empty()) return;
  const Count kind = std::ranges::min(stated_counts_, {}, &StatedCount::kind).kind;
  std::set<std::pair<std::string_view, std::string_view>> counted;
  for (const StatedCount& count : stated_counts_) counted.emplace(count.registrar, count.zone);

  // RFC 9022 section 5.9: the count of "example" includes that of "com.example". Some writers count each
  // alone.
  std::size_t of_top_zones = 0;
  std::size_t of_all = 0;
  for (const StatedCount& count : stated_counts_) {
    if (count.kind != kind) continue;
    bool is_included = false;
    for (std::string_view above = count.zone; !above.empty();) {
      above = contains(above, '.') ? above.substr(above.find('.') + 1) : "";
      is_included |= counted.contains({count.registrar, above});
    }
    of_top_zones += is_included ? 0 : count.number;
    of_all += count.number;
  }
  if (domains_ == of_top_zones || domains_ == of_all) return;
  throw InputError(count_line_, concat("the header counts ", of_top_zones, " domains, and the deposit has ",
                                       domains_, "; make the deposit again"));
}

Facts Deposit::finish() {
  require_stated_count();
  grid_.end_table();
  if (other_nndns_ != 0)
    options_.tell(concat("passed over ", other_nndns_, other_nndns_ == 1 ? " NNDN" : " NNDNs",
                         options_.reads_holders ? ": only a mirrored one with an originalName is held"
                                                : ": they are not sold"));
  return facts_;
}

}  // namespace idngate::input
