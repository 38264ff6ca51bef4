// A page has its entries in a <pre>, in lines of their own, or in the rows of a <table>. Each becomes a line
// of a text table here. What a browser would not show gives none.

#include <gumbo.h>

#include <array>
#include <memory_resource>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/table/read/html_hiding.hpp"
#include "core/table/read/html_rows.hpp"

namespace idngate::table {
namespace {

constexpr std::size_t largest_page = std::size_t{16} << 20;

constexpr std::array unseen_tags = {GUMBO_TAG_HEAD,   GUMBO_TAG_TITLE,    GUMBO_TAG_STYLE,
                                    GUMBO_TAG_SCRIPT, GUMBO_TAG_TEMPLATE, GUMBO_TAG_NOSCRIPT,
                                    GUMBO_TAG_SELECT, GUMBO_TAG_SVG,      GUMBO_TAG_IFRAME};
constexpr std::array struck_tags = {GUMBO_TAG_DEL, GUMBO_TAG_S, GUMBO_TAG_STRIKE};
constexpr std::array preformatted_tags = {GUMBO_TAG_PRE, GUMBO_TAG_LISTING, GUMBO_TAG_XMP,
                                          GUMBO_TAG_PLAINTEXT, GUMBO_TAG_TEXTAREA};
constexpr std::array inline_tags = {
    GUMBO_TAG_A,    GUMBO_TAG_ABBR, GUMBO_TAG_B,     GUMBO_TAG_BDI,  GUMBO_TAG_BDO,    GUMBO_TAG_BIG,
    GUMBO_TAG_CODE, GUMBO_TAG_EM,   GUMBO_TAG_FONT,  GUMBO_TAG_I,    GUMBO_TAG_KBD,    GUMBO_TAG_MARK,
    GUMBO_TAG_NOBR, GUMBO_TAG_SAMP, GUMBO_TAG_SMALL, GUMBO_TAG_SPAN, GUMBO_TAG_STRONG, GUMBO_TAG_TT,
    GUMBO_TAG_U,    GUMBO_TAG_VAR,  GUMBO_TAG_WBR,   GUMBO_TAG_IMG,  GUMBO_TAG_UNKNOWN};

class PageReader {
 public:
  PageReader(std::string_view page, FileReport& report) : hidden_(page), report_(report) {}

  /// Old pages leave tags open, and so can nest too deep for recursion.
  HtmlLines read(const GumboNode& root) {
    std::vector<std::pair<const GumboNode*, unsigned>> open{{&root, 0}};
    while (!open.empty()) {
      const GumboElement& element = open.back().first->v.element;
      if (open.back().second == element.children.length) {
        leave(element);
        open.pop_back();
        continue;
      }
      const auto* child = static_cast<const GumboNode*>(element.children.data[open.back().second++]);
      if (child->type == GUMBO_NODE_TEXT || child->type == GUMBO_NODE_WHITESPACE) add_text(child->v.text);
      if (child->type != GUMBO_NODE_ELEMENT || contains(unseen_tags, child->v.element.tag)) continue;
      enter(child->v.element);
      open.emplace_back(child, 0);
    }
    return std::move(page_);
  }

 private:
  struct OpenTable {
    HtmlTableReader reader;
    std::vector<HtmlCell> cells;  ///< Of the open row.
  };

  HtmlLines& sink() {
    const auto innermost = std::find_if(tables_.rbegin(), tables_.rend(),
                                        [](const OpenTable& table) { return !table.cells.empty(); });
    return innermost != tables_.rend() ? innermost->cells.back().lines : page_;
  }

  void enter(const GumboElement& element) {
    if (element.tag == GUMBO_TAG_TABLE) tables_.emplace_back();
    if ((element.tag == GUMBO_TAG_TD || element.tag == GUMBO_TAG_TH) && !tables_.empty()) {
      const auto span = [&](const char* name) {
        return parse_number<std::uint16_t>(trim(attribute_of(element, name))).value_or(1);
      };
      // A rowspan of 0 reaches to the end.
      tables_.back().cells.push_back({.rows = span("rowspan") != 0 ? span("rowspan") : largest_page,
                                      .columns = std::max<std::size_t>(span("colspan"), 1)});
    }
    count(element, 1);
  }

  void leave(const GumboElement& element) {
    count(element, -1);
    if (tables_.empty()) return;
    if (element.tag == GUMBO_TAG_TR) {
      std::vector<HtmlCell> cells = std::exchange(tables_.back().cells, {});
      report_.attempt([&] { tables_.back().reader.add_row(std::move(cells), sink(), report_); });
    }
    if (element.tag == GUMBO_TAG_TABLE) tables_.pop_back();
  }

  void count(const GumboElement& element, int step) {
    const GumboTag tag = element.tag;
    if (hidden_.contains(element)) hiding_ += step;
    if (contains(preformatted_tags, tag)) preformatted_ += step;
    if (contains(struck_tags, tag)) struck_ += step;
    if (!contains(inline_tags, tag) && !contains(struck_tags, tag)) is_line_open_ = false;
  }

  /// Adds the text that a reader of the page would see. A line end in the source begins a new line only
  /// inside <pre>, but it always counts for the line numbers of messages.
  void add_text(const GumboText& node) {
    std::u32string spaced = from_utf8(node.text);
    std::ranges::replace(spaced, U'\u00A0', U' ');
    const std::string text = to_utf8(spaced);
    std::size_t number = node.start_pos.line;
    if (hiding_ > 0) {
      if (mentions_code_point(text))
        report_.warning(number, concat(quote(trim(text)), " is hidden, and so is left out"));
      return;
    }
    if (struck_ > 0) {
      if (!trim(text).empty())
        report_.warning(number, concat(quote(trim(text)), " is struck out, and so is left out"));
      return;
    }
    bool is_first = true;
    for (const std::string_view part : split(text, '\n')) {
      const bool follows_line_end = !std::exchange(is_first, false);
      if (follows_line_end) ++number;
      if (follows_line_end && preformatted_ > 0) is_line_open_ = false;
      if (!is_line_open_ && trim(part).empty()) continue;
      if (!std::exchange(is_line_open_, true)) sink().push_back({{number}, preformatted_ > 0});
      append(sink().back().line.text, follows_line_end ? " " : "", part);
    }
  }

  const HiddenElements hidden_;
  FileReport& report_;
  HtmlLines page_;
  std::vector<OpenTable> tables_;
  int preformatted_ = 0;
  int struck_ = 0;
  int hiding_ = 0;
  bool is_line_open_ = false;
};

/// Prose is full of numbers, such as years, that could pass for code points. So where a page writes U+, only
/// that begins an entry in its prose.
std::vector<TextLine> keep_entries(HtmlLines lines, FileReport& report) {
  const bool writes_prefix = std::ranges::any_of(
      lines, [](const HtmlLine& each) { return starts_ignoring_case(trim(each.line.text), "U+"); });
  const bool has_exact_lines = std::ranges::any_of(
      lines, [](const HtmlLine& each) { return each.is_exact && mentions_code_point(each.line.text); });
  std::vector<TextLine> kept;
  for (auto& [line, is_exact] : lines) {
    const std::string_view text = trim(line.text);
    const bool is_bare_entry = !writes_prefix && !has_exact_lines && mentions_code_point(text.substr(0, 6));
    const bool follows_glyph = split_words(text).size() > 1 && from_utf8(split_words(text)[0]).size() == 1 &&
                               starts_ignoring_case(split_words(text)[1], "U+");
    if (is_exact || is_bare_entry || follows_glyph || starts_ignoring_case(text, "U+") ||
        (text.size() < 80 && announces_exclusions(text))) {
      kept.push_back(std::move(line));
    } else if (!text.starts_with('#') && (mentions_code_point(text) || from_utf8(text).size() == 1)) {
      report.warning(line.number, concat(quote(text), " is read as prose, and not as an entry"));
    }
  }
  return kept;
}

}  // namespace

Definition read_html_table(std::string_view text, FileReport& report) {
  if (text.size() > largest_page) {
    report.error(0, "the page is larger than 16 MiB; save its table as text");
    return {};
  }
  // Freed all at once, because Gumbo's own freeing recurses.
  std::pmr::monotonic_buffer_resource memory;
  GumboOptions options = kGumboDefaultOptions;
  options.allocator = [](void* resource, std::size_t size) {
    return static_cast<std::pmr::memory_resource*>(resource)->allocate(std::max<std::size_t>(size, 1));
  };
  options.deallocator = [](void*, void*) {};
  options.userdata = static_cast<std::pmr::memory_resource*>(&memory);
  options.max_errors = 0;
  const GumboOutput* page = gumbo_parse_with_options(&options, text.data(), text.size());
  return read_text_lines(keep_entries(PageReader(text, report).read(*page->root), report), report);
}

}  // namespace idngate::table
