#include "core/input/bytes/source.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/yield.hpp"

namespace idngate::input {

Source::Source(Fill fill) : fill_(std::move(fill)) { refill(); }

void Source::refill() {
  yield_between_steps();
  piece_.resize(piece_size);
  std::size_t size = 0;
  for (std::size_t more = 1; more != 0 && size < piece_size; size += more)
    more = fill_(piece_.data() + size, piece_size - size);
  piece_.resize(size);
}

std::string_view Source::next() {
  if (std::exchange(is_first_, false)) return piece_;
  piece_.size() == piece_size ? refill() : piece_.clear();
  return piece_;
}

std::string Source::rest(std::size_t most, std::string_view what) {
  std::string bytes;
  for (std::string_view piece = next(); !piece.empty(); piece = next()) {
    if (bytes.size() + piece.size() > most)
      throw InputError(0, concat(what, " is larger than ", most >> 20, " MiB"));
    bytes += piece;
  }
  return bytes;
}

Source source_of(std::istream& stream) {
  return Source([&stream](char* buffer, std::size_t size) {
    stream.read(buffer, static_cast<std::streamsize>(size));
    if (stream.bad()) throw InputError(0, "the input cannot be read");
    return static_cast<std::size_t>(stream.gcount());
  });
}

Source source_of(std::string_view bytes) {
  return Source([bytes](char* buffer, std::size_t size) mutable {
    const std::size_t copied = bytes.copy(buffer, size);
    bytes.remove_prefix(copied);
    return copied;
  });
}

}  // namespace idngate::input
