#include "core/input/records.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/input/csv.hpp"

namespace idngate::input {

RecordReader::RecordReader(Source source, ReadOptions options)
    : options_(std::move(options)), tables_(std::move(source), options_.format) {
  options_.columns.has_bare_labels = !options_.format.zone.empty();
}

bool RecordReader::next(Record& record) {
  for (;;) {
    if (!rows_ || !next_row()) {
      if (!open_next_table()) return false;
      continue;
    }
    // Files that were put end to end, and pages that a client printed, repeat their header.
    if (is_blank(row_.cells) || row_.cells == columns_->header()) continue;
    if (columns_->look_further(row_, rows_->keys())) announce();
    fill(record);
    return true;
  }
}

bool RecordReader::next_row() {
  if (next_of_sample_ == sample_.size()) return rows_->next(row_);
  row_ = std::move(sample_[next_of_sample_++]);
  return true;
}

bool RecordReader::open_next_table() {
  constexpr std::size_t sample_size = 200;
  while ((rows_ = tables_.next())) {
    sample_.clear();
    while (sample_.size() < sample_size && rows_->next(row_)) {
      if (!is_blank(row_.cells)) sample_.push_back(row_);
    }
    if (sample_.empty()) continue;
    columns_.emplace(sample_, rows_->keys(), options_.columns);
    if (tables_.are_several() && !columns_->are_names_evident()) {
      options_.format.tell(concat("passed over ", rows_->format(), ", in which no column has names"));
      continue;
    }
    columns_->require_complete(sample_);
    next_of_sample_ = columns_->rows_above();
    announce();
    return true;
  }
  return false;
}

void RecordReader::announce() const {
  const std::string format = rows_->format();
  if (rows_->repeats_names()) return options_.format.tell(concat("read as ", format));
  if (format.empty() && columns_->rows_above() == 0) return;
  options_.format.tell(concat("read as ", format.empty() ? "a list" : format, ": ", columns_->describe()));
}

void RecordReader::fill(Record& record) {
  constexpr std::array fields = {&Record::name,       &Record::tag,    &Record::registrar,
                                 &Record::registrant, &Record::bundle, &Record::role};
  record.line = row_.line;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const std::optional<std::size_t> place = columns_->place_of(static_cast<Column>(i));
    if (!place || *place >= row_.cells.size()) continue;
    if (!is_utf8(row_.cells[*place]))
      throw InputError(
          row_.line,
          "this line is not UTF-8, and its code page cannot be told; name it, as in --encoding windows-1250");
    record.*fields.at(i) = without_guard(row_.cells[*place]);
  }
  // A row with a role is from idngate's own export, where NULL would be someone's id.
  for (std::string* text : {&record.tag, &record.registrar, &record.registrant}) {
    if (record.role.empty() && !text->empty() && is_null(*text)) text->clear();
  }
  if (!options_.format.zone.empty() && !record.name.empty() && !contains(record.name, '.'))
    append(record.name, '.', options_.format.zone);
}

}  // namespace idngate::input
