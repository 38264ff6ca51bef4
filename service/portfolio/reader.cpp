#include "service/portfolio/reader.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::portfolio {

Reader::Reader(std::istream& input, ReadOptions options)
    : options_(std::move(options)),
      lines_(input, options_.encoding),
      format_(looks_like_zone_file(lines_.preview()) ? read_as_zone_file(lines_, options_)
                                                     : read_as_rows(lines_, options_)) {}

std::vector<Record> Reader::read(std::size_t count) {
  std::vector<Record> records;
  records.reserve(count);
  for (Record record; records.size() < count && format_->read(record); record = {}) {
    for (const std::string* text : {&record.name, &record.tag, &record.registrar, &record.registrant}) {
      if (is_utf8(*text)) continue;
      throw InputError(
          record.line,
          "this line is not UTF-8, and its code page cannot be told; name it, as in --encoding windows-1250");
    }
    if (!options_.zone.empty() && !record.name.empty() && !contains(record.name, '.'))
      append(record.name, '.', options_.zone);
    records.push_back(std::move(record));
  }
  return records;
}

}  // namespace idngate::portfolio
