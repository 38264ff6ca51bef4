#include "core/input/lines.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate::input {
namespace {

constexpr std::size_t longest_line = std::size_t{1} << 20;

}  // namespace

Lines::Lines(Source source, const std::string& encoding) : source_(std::move(source)) {
  std::string_view piece = source_.next();
  const DetectedEncoding detected = detect_encoding(piece);
  const std::string& name = detected.mark_size != 0 || encoding.empty() ? detected.name : encoding;
  piece.remove_prefix(detected.mark_size);
  if (name == "UTF-8") {
    text_ = piece;
  } else {
    transcoder_.emplace(name).convert(piece, text_);
  }
}

void Lines::read_more() {
  text_.erase(0, std::exchange(offset_, 0));
  if (text_.size() > longest_line) throw InputError(number_ + 1, "this line is longer than 1 MiB");
  const std::string_view piece = source_.next();
  is_exhausted_ = piece.empty();
  if (transcoder_) {
    transcoder_->convert(piece, text_);
  } else {
    text_ += piece;
  }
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
    if (end.starts_with('\0'))
      throw InputError(
          number_, "this line has a zero byte; if the file is UTF-16, add --encoding UTF-16LE or UTF-16BE");
    offset_ += std::min(rest.size(), line.size() + (end == "\r\n" ? 2 : 1));
    return line;
  }
}

std::string_view Lines::next_piece() {
  while (offset_ == text_.size() && !is_exhausted_) read_more();
  return std::string_view(text_).substr(std::exchange(offset_, text_.size()));
}

std::vector<std::string_view> Lines::preview() const {
  std::vector<std::string_view> lines = split_lines(text_);
  lines.resize(std::min<std::size_t>(lines.size(), 200));
  return lines;
}

}  // namespace idngate::input
