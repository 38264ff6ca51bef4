#include "core/input/bytes/lines.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate::input {
namespace {

constexpr std::size_t longest_line = std::size_t{1} << 20;

// What Markdown puts around text that is copied from a ticket or a chat.
constexpr std::string_view fence = "```";

/// Empties the fence and the // comments at the start, which would hide the format. The lines keep their
/// numbers.
void drop_preamble(std::string& text) {
  for (std::size_t at = 0; (at = text.find_first_not_of("\r\n", at)) != std::string::npos;) {
    const std::string_view rest = std::string_view(text).substr(at);
    const std::size_t size = rest.find_first_of("\r\n");
    if (size == std::string_view::npos || !(rest.starts_with(fence) || rest.starts_with("//"))) return;
    text.erase(at, size);
  }
}

}  // namespace

Lines::Lines(Source source, const std::string& encoding) : source_(std::move(source)) {
  std::string_view piece = source_.next();
  const DetectedEncoding detected = detect_encoding(piece);
  const bool is_stated = detected.mark_size == 0 && !encoding.empty();
  encoding_ = is_stated ? encoding : detected.name;
  if (is_stated || encoding_ != "UTF-8") transcoder_.emplace(encoding_, Transcoder::BadBytes::stop);
  piece.remove_prefix(detected.mark_size);
  decode(piece);
  drop_preamble(text_);
}

void Lines::decode(std::string_view piece) {
  if (!transcoder_) {
    text_ += piece;
  } else if (!transcoder_->convert(piece, text_)) {
    throw InputError(number_ + 1 + static_cast<std::size_t>(std::ranges::count(text_, '\n')),
                     concat("this line has bytes that are not ", encoding_,
                            "; give the file's true encoding with --encoding, or export it again"));
  }
}

void Lines::read_more() {
  text_.erase(0, std::exchange(offset_, 0));
  if (text_.size() > longest_line) throw InputError(number_ + 1, "this line is longer than 1 MiB");
  const std::string_view piece = source_.next();
  is_exhausted_ = piece.empty();
  decode(piece);
}

std::optional<std::string_view> Lines::next() {
  for (;; read_more()) {
    const std::string_view rest = std::string_view(text_).substr(offset_);
    const std::string_view line(
        rest.begin(), std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r' || c == '\0'; }));
    const std::string_view end = rest.substr(line.size(), 2);
    // A CR at the end of a piece may be half of a CRLF.
    if (end.size() < 2 && !is_exhausted_) continue;
    if (rest.empty()) return std::nullopt;
    ++number_;
    has_line_end_ = !end.empty();
    if (end.starts_with('\0'))
      throw InputError(number_,
                       "this line has a zero byte; save the file as UTF-8, or if it is UTF-16, add "
                       "--encoding UTF-16LE or UTF-16BE");
    offset_ += std::min(rest.size(), line.size() + (end == "\r\n" ? 2 : 1));
    return line == fence ? "" : line;
  }
}

std::string_view Lines::next_piece() {
  while (offset_ == text_.size() && !is_exhausted_) read_more();
  const std::string_view piece = std::string_view(text_).substr(std::exchange(offset_, text_.size()));
  number_ += static_cast<std::size_t>(std::ranges::count(piece, '\n'));
  return piece;
}

std::vector<std::string_view> Lines::preview() const {
  std::vector<std::string_view> lines = split_lines(text_);
  lines.resize(std::min<std::size_t>(lines.size(), 200));
  return lines;
}

}  // namespace idngate::input
