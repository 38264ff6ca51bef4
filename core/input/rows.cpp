#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats.hpp"

namespace idngate::input {
namespace {

using namespace std::string_view_literals;

void refuse_other_containers(std::string_view start) {
  constexpr auto known = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"\xD0\xCF\x11\xE0",
       "this is a workbook in the old .xls format, or one with a password; save it as .xlsx or CSV"},
      {"BZh91AY", "this is packed with bzip2; unpack it first"},
      {"\xFD"
       "7zXZ",
       "this is packed with xz; unpack it first"},
      {"\x28\xB5\x2F\xFD", "this is packed with zstd; unpack it first"},
      {"7z\xBC\xAF", "this is a 7-Zip archive; unpack it first"},
      {"\x1F\x8B", "this is gzip inside another archive; unpack it first"},
      {"PK\3\4", "this is a zip file inside another; unpack it first"},
      {"%PDF-", "this is a PDF document; export the names as CSV"},
      {"SQLite format 3", "this is a SQLite database; export the names as CSV"},
      {"-----BEGIN PGP", "this is encrypted or signed with OpenPGP; decrypt it first"},
  });
  for (const auto& [mark, advice] : known) {
    if (start.starts_with(mark)) throw InputError(0, std::string(advice));
  }
  constexpr std::size_t tar_mark_at = 257;
  if (start.size() > tar_mark_at && start.substr(tar_mark_at).starts_with("ustar") &&
      contains(start.substr(0, tar_mark_at), '\0'))
    throw InputError(0, "this is a tar archive; unpack it first");
}

std::unique_ptr<Rows> read_text(Source source, const FormatOptions& options) {
  refuse_other_containers(source.peek());
  const std::string start = lower_case(trim(decode_saved_text(std::string(source.peek().substr(0, 4096)))));
  if (start.starts_with("<!doctype html") || start.starts_with("<html"))
    throw InputError(
        0,
        "this is an HTML page, as after a failed download; fetch the file again, or save its table as CSV");
  if (start.starts_with('<')) return read_xml(std::move(source), options);

  Lines lines(std::move(source), options.encoding);
  const std::vector<std::string_view> preview = lines.preview();
  if (looks_like_json(preview)) return read_json(std::move(lines));
  if (looks_like_zone_file(preview)) return read_zone_file(std::move(lines), options);
  if (looks_like_printed_table(preview) && !options.has_labels) return read_printed_table(std::move(lines));
  return read_delimited(std::move(lines), options);
}

}  // namespace

bool is_blank(const Cells& cells) {
  return cells[0].starts_with('#') ||
         std::ranges::all_of(cells, [](const std::string& cell) { return cell.empty() || cell == "\x1A"; });
}

Tables::Tables(Source source, FormatOptions options) : options_(std::move(options)) {
  if (source.peek().starts_with("\x1F\x8B")) source = gunzip(std::move(source));
  if (source.peek().starts_with("PK\3\4"sv)) {
    open_zip(std::move(source));
  } else {
    only_.emplace(std::move(source));
  }
}

Tables::~Tables() = default;

void Tables::open_zip(Source source) {
  zip_ = std::make_unique<Zip>(std::move(source));
  if (is_workbook(*zip_)) {
    sheets_ = read_workbook(*zip_, options_);
    return;
  }
  const std::vector<std::string> files = zip_->files();
  if (zip_->has("mimetype")) throw InputError(0, "this is an OpenDocument file; save it as .xlsx or CSV");
  if (files.size() != 1)
    throw InputError(0, concat("this zip file has ", files.size(),
                               " files and is no .xlsx workbook; unpack the one with the names"));
  only_.emplace(zip_->open(files[0]));
}

std::unique_ptr<Rows> Tables::next() {
  if (only_) return read_text(*std::exchange(only_, std::nullopt), options_);
  return next_sheet_ < sheets_.size() ? sheets_[next_sheet_++]() : nullptr;
}

std::string& Keys::cell(Row& row, std::string_view key) {
  constexpr std::size_t most_keys = 1000;
  const auto index = static_cast<std::size_t>(std::ranges::find(keys_, key) - keys_.begin());
  if (index == most_keys)
    throw InputError(row.line,
                     concat("the rows have more than ", most_keys, " different fields; export fewer"));
  if (index == keys_.size()) keys_.emplace_back(key);
  if (row.cells.size() < keys_.size()) row.cells.resize(keys_.size());
  return row.cells[index];
}

}  // namespace idngate::input
