#include "core/policy/reserved_list.hpp"

#include "core/base/unicode.hpp"
#include "core/idna/mapping.hpp"
#include "core/input/headers.hpp"

namespace idngate {
namespace {

using input::Cells;

/// Without the comment, further columns, and the quotes that a spreadsheet adds.
std::string_view bare_entry(std::string_view cell) {
  constexpr std::string_view wrapping = " \t\"'\x1A";
  cell = cell.substr(0, cell.find_first_of("#,;\t"));
  cell = cell.substr(0, cell.find_last_not_of(wrapping) + 1);
  return cell.substr(std::min(cell.size(), cell.find_first_not_of(wrapping)));
}

class ListReader {
 public:
  ListReader(const Settings& zone, collision::LabelIndex& labels, FileReport& report)
      : zone_(zone), labels_(labels), report_(report) {}

  void read(std::string_view bytes) {
    const std::size_t labels_before = labels_.size();
    input::Tables tables(input::source_of(bytes),
                         {.zone = zone_.zones.front(),
                          .has_labels = true,
                          .tell = [this](const std::string& note) { report_.warning(0, note); }});
    while (const std::unique_ptr<input::Rows> rows = tables.next()) read_table(*rows);
    if (has_content_ && labels_.size() == labels_before && !report_.failed())
      report_.error(0, "the list is not empty, and gives no label; write one a line, or in the first column");
  }

 private:
  void read_table(input::Rows& rows) {
    std::vector<std::size_t> places;
    std::size_t keys_seen = 0;
    for (input::Row row; rows.next(row);) {
      if (input::is_blank(row.cells)) continue;
      has_content_ = true;
      if (const Cells* keys = rows.keys()) {
        if (std::exchange(keys_seen, keys->size()) != keys->size()) places = fields_with_labels(*keys);
      } else if (places.empty()) {
        places = {column_with_labels(row)};
        if (places[0] != 0) continue;
      }
      bool has_entry = false;
      for (const std::size_t place : places)
        has_entry |= place < row.cells.size() && add(row.cells[place], row.line);
      if (!has_entry)
        report_.warning(row.line, "this row has no label where the others have, so it reserves nothing");
    }
  }

  /// ICANN's Specification 5 has <label1> and <label2>, beside a <name> that is no label.
  static std::vector<std::size_t> fields_with_labels(const Cells& keys) {
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (input::header_key(keys[i]).find("label") != std::string::npos) places.push_back(i);
    }
    if (const auto named = find_header(keys, input::Column::name); named && places.empty())
      places.push_back(*named);
    return places;
  }

  /// The first, unless a header says otherwise. A header in the first is reserved too, since it may be a
  /// label.
  std::size_t column_with_labels(const input::Row& first) {
    const Cells& cells = first.cells;
    const auto is_header = [](const std::string& cell) {
      return contains(std::array{"label", "alabel", "ulabel", "domainname"}, input::header_key(cell));
    };
    if (const auto header = std::ranges::find_if(cells, is_header);
        header != cells.end() && header != cells.begin()) {
      report_.warning(first.line, concat("the labels are taken from the column ", quote(*header),
                                         ", and not from the first"));
      return static_cast<std::size_t>(header - cells.begin());
    }
    const auto may_be_label = [](const std::string& cell) {
      return !cell.empty() && std::ranges::all_of(cell, is_ldh);
    };
    if (cells.size() > 2 && std::ranges::all_of(cells, may_be_label))
      report_.warning(first.line,
                      "only the first of these columns is reserved; if all are labels, write one a line");
    return 0;
  }

  /// Returns whether the cell has anything in it.
  bool add(std::string_view cell, std::size_t line) {
    const std::string_view entry = bare_entry(cell);
    const std::u32string tidy = idna::tidy_typed_name(entry);
    if (tidy.empty()) return false;
    // A full name in one of the file's zones stands for its label.
    const std::string name = idna::to_valid_ace_name(zone_.idna(), tidy).value_or("");
    const std::size_t dot = name.find('.');
    if (!is_utf8(entry)) {
      // Skipping it would leave a name on sale that someone meant to reserve.
      report_.error(line, "this line is not UTF-8; save the file as UTF-8 or UTF-16");
    } else if (name.empty() || (dot != std::string::npos && !contains(zone_.zones, name.substr(dot + 1)))) {
      report_.warning(
          line, concat("this is not a valid label in ", zone_.zones.front(), ", so it reserves nothing"));
    } else {
      labels_.add(std::string_view(name).substr(0, dot));
    }
    return true;
  }

  const Settings& zone_;
  collision::LabelIndex& labels_;
  FileReport& report_;
  bool has_content_ = false;
};

}  // namespace

void read_reserved_list(std::string_view bytes, const Settings& zone, collision::LabelIndex& labels,
                        FileReport& report) {
  if (bytes.size() < input::Source::piece_size && trim(decode_saved_text(std::string(bytes))).empty())
    report.warning(0, "the file is empty, as after a failed export; if that is meant, put a # comment in it");
  report.attempt([&] { ListReader(zone, labels, report).read(bytes); });
}

}  // namespace idngate
