#include <span>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats/formats.hpp"
#include "core/input/formats/json_events.hpp"
#include "core/input/headers.hpp"

namespace idngate::input {
namespace {

using JsonPath = std::vector<std::string>;

JsonEvents::NextPiece once(std::string_view text) {
  return [text]() mutable { return std::exchange(text, {}); };
}

/// Whether a value is an item of a list such as "columns": ["domain", "tag"].
bool is_column_name(const JsonPath& path) {
  return path.size() >= 2 && path.back().empty() &&
         contains(std::array{"columns", "columnnames", "fields", "header", "headers"},
                  header_key(path.end()[-2]));
}

/// Where the rows are, as the start of the file shows it.
class JsonOutline final : public JsonEvents {
 public:
  explicit JsonOutline(std::string_view start) : JsonEvents(once(start)) {
    try {
      parse_value();
      is_a_row_ |= has_value();
    } catch (const InputError&) {
      is_a_row_ = false;  // It goes on beyond the start, or the reader will name its fault.
    }
  }

  /// Nothing if each value at the top is a row.
  std::optional<JsonPath> list() const {
    if (is_a_row_) return std::nullopt;
    return of_rows_ ? of_rows_ : of_words_;
  }

  const Cells& columns() const { return columns_; }

 private:
  void begin(Kind kind, std::string_view text) override {
    const JsonPath& at = path();
    if (at.empty() && kind == Kind::array) of_rows_.emplace();
    if (at.size() == 1 && !at[0].empty() && contains(text, '.') && header_rank(at[0], Column::name) != 0)
      is_a_row_ = true;
    // Only an item of an array that is in no other array tells of a list.
    if (at.empty() || std::ranges::find(at, "") != at.end() - 1) return;
    if (kind == Kind::string && is_column_name(at)) return columns_.push_back(std::string(text));
    std::optional<JsonPath>& list = kind == Kind::string ? of_words_ : of_rows_;
    if (!list && kind != Kind::number && kind != Kind::other) list.emplace(at.begin(), at.end() - 1);
  }

  void end(Kind kind) override {
    if (path().size() == 1 && of_rows_ == JsonPath() && kind != Kind::number) mend_comma();
  }

  bool is_a_row_ = false;
  std::optional<JsonPath> of_rows_;
  std::optional<JsonPath> of_words_;
  Cells columns_;
};

class JsonReader final : public JsonEvents {
 public:
  JsonReader(NextPiece next_piece, const JsonOutline& outline, const FormatOptions& options, Grid& grid)
      : JsonEvents(std::move(next_piece)),
        options_(options),
        grid_(grid),
        list_(outline.list()),
        columns_(list_ ? outline.columns() : Cells()),
        row_depth_(list_ ? list_->size() + 1 : 0) {}

  void read() {
    for (bool is_first = true; has_value(); is_first = false) {
      if (list_ && !is_first) throw second_list();
      parse_value();
    }
    if (options_.needs_all_names && stated_total_ > rows_)
      throw InputError(
          0, concat("the JSON counts ", stated_total_, " rows and has ", rows_, "; export them all"));
    if (rows_ != 0) grid_.end_table();
  }

 private:
  InputError second_list() const {
    return {line(), "the JSON has a second list of rows here; save the one with the names alone"};
  }

  /// The depth of a value says what it is: a row at `row_depth_`, and a cell below that. In an array a cell
  /// counts by its place, and in an object by its key.
  void begin(Kind kind, std::string_view text) override {
    const std::size_t depth = path().size();
    if (kind == Kind::other && !options_.reads_booleans) text = {};
    if (list_ && !is_in_list_) return begin_outside_list(kind, text);
    if (depth == row_depth_) return begin_row(kind, text);
    if (row_size_ += text.size() + 1; row_size_ > longest_row)
      throw InputError(row_.line, "the row that begins here is longer than 1 MiB");
    const bool is_container = kind == Kind::array || kind == Kind::object;
    if (row_kind_ == Kind::array && depth == row_depth_ + 1) {
      if (is_container) row_.faults.push_back({row_.cells.size(), "is a list or an object, and no text"});
      row_.cells.emplace_back(text);
    } else if (row_kind_ == Kind::object && !is_container) {
      add_member(text);
    }
  }

  void begin_outside_list(Kind kind, std::string_view text) {
    const JsonPath& at = path();
    if (kind == Kind::array && at == *list_) {
      if (std::exchange(has_had_list_, true)) throw second_list();
      is_in_list_ = true;
    } else if (at.size() >= 2 && at.back().empty()) {
      if (may_be_of_second_list(kind, text)) throw second_list();
    } else if (kind == Kind::number && !at.empty() &&
               contains(std::array{"count", "total", "totalcount", "totalresults"}, header_key(at.back()))) {
      stated_total_ = std::max(stated_total_, parse_number<std::size_t>(text).value_or(0));
    }
  }

  bool may_be_of_second_list(Kind kind, std::string_view text) const {
    if (kind != Kind::string) return kind == Kind::object || kind == Kind::array;
    if (is_column_name(path())) return !contains(columns_, text);
    const std::string& key = path().end()[-2];
    return looks_like_name(text) ||
           (row_kind_ == Kind::string && (options_.has_bare_words || !options_.zone.empty())) ||
           (row_kind_ == Kind::string && is_usual_header(key));
  }

  void begin_row(Kind kind, std::string_view text) {
    // A label may be a number.
    const Kind form = kind == Kind::number && list_ ? Kind::string : kind;
    if (form == Kind::number || form == Kind::other)
      throw InputError(line(), "malformed JSON: a row must be an object, an array or a string");
    if (rows_++ == 0) begin_table(form);
    if ((form == Kind::object) != (row_kind_ == Kind::object))
      throw InputError(line(), "this row has another form than the first");
    row_kind_ = form;
    row_ = {.line = line()};
    row_size_ = 0;
    if (form == Kind::string) row_.cells.emplace_back(text);
  }

  void begin_table(Kind form) {
    row_kind_ = form;
    Table table{.format = list_ ? "JSON" : "JSON Lines", .has_true_nulls = true};
    if (form == Kind::object) table.keys = &keys_.all();
    if (form == Kind::array && !columns_.empty()) table.keys = &columns_;
    grid_.begin_table(table);
  }

  /// An object within the row gives keys such as "registrant.id". An array within it gives none.
  void add_member(std::string_view text) {
    const std::span keys(path().begin() + static_cast<std::ptrdiff_t>(row_depth_), path().end());
    row_.is_refused_as_held |= keys[0] == "reasons" && (text == "name_taken" || text == "variant_taken");
    row_.has_no_verdict |=
        keys[0] == "action" &&
        contains(std::array{"move", "update", "transfer", "delete", "show", "unknown"}, text);
    if (contains(keys, "")) return;
    const std::size_t place = keys_.place(row_, keys.size() == 1 ? keys[0] : join(keys, "."));
    if (!row_.cells[place].empty() && row_.cells[place] != text)
      row_.faults.push_back({place, concat("is given twice, as ", quote(keys.back()))});
    row_.cells[place] = text;
  }

  void end(Kind kind) override {
    if (list_ && !is_in_list_) return;
    if (path().size() < row_depth_) is_in_list_ = false;
    if (path().size() != row_depth_) return;
    trim_cells(row_);
    grid_.add(row_);
    // The parser has read one character past a number.
    if (list_ && kind != Kind::number) mend_comma();
  }

  const FormatOptions& options_;
  Grid& grid_;
  const std::optional<JsonPath> list_;
  const Cells columns_;
  const std::size_t row_depth_;
  bool is_in_list_ = false;
  bool has_had_list_ = false;
  std::size_t stated_total_ = 0;
  std::size_t rows_ = 0;
  Kind row_kind_ = Kind::other;
  Row row_;
  std::size_t row_size_ = 0;
  Keys keys_;
};

}  // namespace

bool looks_like_json(const std::vector<std::string_view>& first_lines) {
  std::string start;
  for (const std::string_view line : first_lines) {
    for (std::size_t i = 0; i < line.size() && start.size() < 2; ++i) {
      if (!is_space(line[i])) start += line[i];
    }
  }
  return contains(std::array{"{\"", "{}", "[{", "[[", "[\"", "[]", "[", "{"}, start);
}

void read_json(Lines& lines, const FormatOptions& options, Grid& grid) {
  std::string_view start = lines.next_piece();
  const JsonOutline outline(start);
  const auto next_piece = [&] { return start.empty() ? lines.next_piece() : std::exchange(start, {}); };
  JsonReader(next_piece, outline, options, grid).read();
}

}  // namespace idngate::input
