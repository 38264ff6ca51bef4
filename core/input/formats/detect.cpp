#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats/formats.hpp"
#include "core/input/formats/rule_line.hpp"
#include "core/input/headers.hpp"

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

/// Among bare words a line of hyphens may only part two groups, so a printed table needs more than that.
bool has_header_above_rule(const std::vector<std::string_view>& lines, const FormatOptions& options) {
  const auto rule = std::find_if(lines.begin() + 1, lines.end(), is_rule_line);
  if (rule == lines.end()) return false;
  const std::optional<Cells> header = RuleLine(*rule, rule[-1]).split(rule[-1]);
  return header && (header->size() > 1 || trim(rule[-1]) != rule[-1]) && !rule[-1].starts_with('#') &&
         std::ranges::any_of(*header, [&](const std::string& cell) {
           return is_usual_header(cell) || options.is_further_header(cell);
         });
}

Facts read_text(Source source, const FormatOptions& options, Grid& grid) {
  refuse_other_containers(source.peek());
  const std::string start = lower_case(trim(decode_saved_text(std::string(source.peek().substr(0, 4096)))));
  if (start.starts_with("<!doctype html") || start.starts_with("<html"))
    throw InputError(
        0,
        "this is an HTML page, as after a failed download; fetch the file again, or save its table as CSV");
  if (start.starts_with('<')) return read_xml(source, options, grid);

  Lines lines(std::move(source), options.encoding);
  const std::vector<std::string_view> preview = lines.preview();
  if (looks_like_json(preview)) {
    read_json(lines, options, grid);
  } else if (looks_like_zone_file(preview)) {
    return read_zone_file(lines, options, grid);
  } else if (looks_like_printed_table(preview) &&
             (!options.has_bare_words || has_header_above_rule(preview, options))) {
    read_printed_table(lines, options, grid);
  } else {
    read_delimited(lines, options, grid);
  }
  return {};
}

}  // namespace

Facts read_grid(Source source, const FormatOptions& options, Grid& grid) {
  if (source.peek().starts_with("\x1F\x8B")) source = gunzip(std::move(source));
  if (!source.peek().starts_with("PK\3\4"sv)) return read_text(std::move(source), options, grid);
  Zip zip(std::move(source));
  if (is_workbook(zip)) {
    read_workbook(zip, options, grid);
    return {};
  }
  const std::vector<std::string> files = zip.files();
  if (zip.has("mimetype")) throw InputError(0, "this is an OpenDocument file; save it as .xlsx or CSV");
  if (files.size() != 1)
    throw InputError(0, concat("this zip file has ", files.size(),
                               " files and is no .xlsx workbook; unpack the one with the names"));
  return read_text(zip.open(files[0]), options, grid);
}

}  // namespace idngate::input
