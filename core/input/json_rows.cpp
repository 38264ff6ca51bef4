#include "core/base/diagnostics.hpp"
#include "core/base/json_tree.hpp"
#include "core/base/text.hpp"
#include "core/input/formats.hpp"
#include "core/input/headers.hpp"

namespace idngate::input {
namespace {

using Kind = JsonValue::Kind;

/// Follows the brackets and strings of JSON, a character at a time. The parser sees each row, and checks the
/// rest.
struct Nesting {
  int depth = 0;
  bool is_in_string = false;
  bool is_escaped = false;

  void take(char c) {
    if (is_in_string) {
      is_in_string = is_escaped || c != '"';
      is_escaped = !is_escaped && c == '\\';
    } else {
      is_in_string = c == '"';
      depth += static_cast<int>(c == '{' || c == '[') - static_cast<int>(c == '}' || c == ']');
    }
  }
};

/// Where in `start` the array of rows begins. Nothing if each value at the top is a row.
std::optional<std::size_t> find_array_of_rows(std::string_view start) {
  std::optional<std::size_t> of_rows;
  std::optional<std::size_t> of_words;
  Nesting nesting;
  for (std::size_t i = 0; i < start.size(); ++i) {
    const bool was_inside = nesting.depth > 0;
    nesting.take(start[i]);
    if (was_inside && nesting.depth == 0) {
      if (start.find_first_not_of(" \t\r\n`", i + 1) != std::string_view::npos) return std::nullopt;
      break;
    }
    if (start[i] != '[' || nesting.is_in_string) continue;
    const std::string_view first = trim(start.substr(i + 1));
    if (!of_rows && (nesting.depth == 1 || first.starts_with('{') || first.starts_with('['))) of_rows = i;
    if (!of_words && first.starts_with('"')) of_words = i;
  }
  return of_rows ? of_rows : of_words;
}

/// JSON Lines of a single line is a row, and not an object around its first list.
bool is_one_row(std::string_view start) {
  try {
    return std::ranges::any_of(parse_json_tree(start).items, [](const JsonValue& member) {
      return contains(member.text, '.') && find_header({member.key}, Column::name);
    });
  } catch (const InputError&) {
    return false;
  }
}

class JsonRows final : public Rows {
 public:
  explicit JsonRows(Lines lines) : lines_(std::move(lines)), rest_(lines_.next_piece()) {
    const std::optional<std::size_t> array = is_one_row(rest_) ? std::nullopt : find_array_of_rows(rest_);
    for (std::size_t i = 0; array && i <= *array; ++i) take();
    row_depth_ = nesting_.depth;
    has_keys_ = trim(rest_).starts_with('{');
  }

  bool next(Row& row) override {
    if (!skip_to_row()) return false;
    row = {line_, {{}}};
    text_.clear();
    do {
      if (!has_more() || text_.size() > longest_row)
        throw InputError(row.line, "the JSON value that begins here is cut short, or is longer than 1 MiB");
      text_ += take();
    } while (nesting_.depth > row_depth_ || nesting_.is_in_string);
    try {
      add_cells(parse_json_tree(text_), row);
    } catch (const InputError& error) {
      throw InputError(row.line + std::max<std::size_t>(error.line(), 1) - 1, error.what());
    }
    return true;
  }

  std::string format() const override { return row_depth_ == 0 ? "JSON Lines" : "JSON"; }
  const Cells* keys() const override { return has_keys_ ? &keys_.all() : nullptr; }

 private:
  bool has_more() {
    if (rest_.empty()) rest_ = lines_.next_piece();
    return !rest_.empty();
  }

  char take() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    nesting_.take(c);
    if (c == '\n') ++line_;
    return c;
  }

  bool skip_to_row() {
    for (; has_more(); take()) {
      const char c = rest_.front();
      if (c == ']' && row_depth_ != 0) break;
      if (c == '{' || c == '[' || c == '"') return true;
      if (!is_space(c) && c != ',' && c != '`' && c != '\x1A' && c != '\x1E')
        throw InputError(line_, "malformed JSON: a row must be an object, an array or a string");
    }
    // A file that is cut short, or has a second list, would give only some of its names.
    for (char before = 0; has_more();) {
      const bool is_outside_string = !nesting_.is_in_string;
      const char c = take();
      if (is_outside_string && c == '{' && (before == '[' || nesting_.depth == 1))
        throw InputError(line_, "the JSON has a second list of rows here; save the one with the names alone");
      if (is_outside_string && !is_space(c)) before = c;
    }
    if (nesting_.depth != 0) throw InputError(line_, "the JSON is cut short");
    return false;
  }

  static std::string text_of(const JsonValue& value) {
    return value.kind == Kind::whole_number ? concat(value.number) : std::string(trim(value.text));
  }

  void add_cells(const JsonValue& value, Row& row) {
    if ((value.kind == Kind::object) != has_keys_)
      throw InputError(1, "this row has another form than the first");
    if (has_keys_) return add_members(value, "", row);
    row.cells[0] = text_of(value);
    if (!value.items.empty()) row.cells.clear();
    for (const JsonValue& item : value.items) row.cells.push_back(text_of(item));
  }

  void add_members(const JsonValue& object, const std::string& prefix, Row& row) {
    for (const JsonValue& member : object.items) {
      if (member.kind == Kind::object) {
        add_members(member, concat(prefix, member.key, '.'), row);
      } else if (member.kind != Kind::array) {
        keys_.cell(row, prefix + member.key) = text_of(member);
      }
    }
  }

  Lines lines_;
  std::string_view rest_;
  Nesting nesting_;
  int row_depth_ = 0;
  bool has_keys_ = false;
  std::size_t line_ = 1;
  std::string text_;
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
  return contains(std::array{"{\"", "{}", "[{", "[[", "[\"", "[]"}, start);
}

std::unique_ptr<Rows> read_json(Lines lines) { return std::make_unique<JsonRows>(std::move(lines)); }

}  // namespace idngate::input
