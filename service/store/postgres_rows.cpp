#include "service/store/postgres_rows.hpp"

#include "core/base/text.hpp"
#include "service/base/json.hpp"

namespace idngate::store {
namespace {

void append_copy_cell(std::string& out, const Cell& cell) {
  if (const auto* number = std::get_if<std::int64_t>(&cell)) return append_number(out, *number);
  const auto* text = std::get_if<std::string_view>(&cell);
  if (text == nullptr) return append(out, "\\N");
  for (const char c : *text) {
    if (c == '\\' || c == '\t' || c == '\n' || c == '\r') out += '\\';
    out += c;
  }
}

}  // namespace

void append_copy_row(std::string& out, const std::vector<Cell>& cells) {
  for (const Cell& cell : cells) {
    append_copy_cell(out, cell);
    out += '\t';
  }
  out.back() = '\n';
}

std::string as_json_objects(std::string_view columns, const std::vector<std::vector<Cell>>& rows) {
  std::vector<std::string_view> names = split(columns, ',');
  for (std::string_view& name : names) name = trim(name);
  return json::text_of([&](json::Writer& out) {
    out.objects(rows, [&](const std::vector<Cell>& cells) {
      for (std::size_t i = 0; i < cells.size(); ++i) {
        if (const auto* number = std::get_if<std::int64_t>(&cells[i])) out.field(names[i], *number);
        if (const auto* value = std::get_if<std::string_view>(&cells[i])) out.field(names[i], *value);
      }
    });
  });
}

}  // namespace idngate::store
