#include "core/base/encoding.hpp"

#include <unicode/ucnv.h>

#include <array>
#include <stdexcept>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate {

DetectedEncoding detect_encoding(std::string_view first_bytes) {
  const std::string_view sample = first_bytes.substr(0, 512);
  UErrorCode status = U_ZERO_ERROR;
  int mark_size = 0;
  const char* marked =
      ucnv_detectUnicodeSignature(sample.data(), static_cast<int>(sample.size()), &mark_size, &status);
  // The marks of UTF-7 and the like are ordinary text in other encodings.
  if (marked != nullptr && std::string_view(marked).starts_with("UTF-") && !is_ascii(sample.substr(0, 4))) {
    return {marked, static_cast<std::size_t>(mark_size)};
  }

  // In UTF-16 every ASCII character has a zero byte, always on the same side.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) zeros[i % 2] += sample[i] == '\0' ? 1 : 0;
  const std::size_t few = std::max<std::size_t>(1, sample.size() / 64);
  if (zeros[1] > few && zeros[1] > 4 * zeros[0]) return {"UTF-16LE"};
  if (zeros[0] > few && zeros[0] > 4 * zeros[1]) return {"UTF-16BE"};
  return {};
}

Transcoder::Transcoder(const std::string& encoding, BadBytes bad_bytes) : converter_(nullptr, ucnv_close) {
  UErrorCode status = U_ZERO_ERROR;
  converter_.reset(ucnv_open(encoding.c_str(), &status));
  if (U_FAILURE(status)) {
    throw std::runtime_error(
        concat("unknown encoding ", quote(encoding), "; try a name such as windows-1250"));
  }
  if (bad_bytes == BadBytes::stop)
    ucnv_setToUCallBack(converter_.get(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
}

bool Transcoder::convert(std::string_view piece, std::string& out) {
  const char* source = piece.data();
  std::array<char16_t, 4096> units;
  std::size_t waiting = 0;  // A lead surrogate whose trail did not fit.
  UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
  while (status == U_BUFFER_OVERFLOW_ERROR) {
    status = U_ZERO_ERROR;
    char16_t* end = units.data() + waiting;
    ucnv_toUnicode(converter_.get(), &end, units.end(), &source, piece.data() + piece.size(), nullptr,
                   static_cast<UBool>(piece.empty()), &status);
    waiting = status == U_BUFFER_OVERFLOW_ERROR && U16_IS_LEAD(end[-1]) ? 1 : 0;
    out += to_utf8(from_utf16({units.data(), end - waiting}));
    if (waiting != 0) units[0] = end[-1];
  }
  return U_SUCCESS(status) != 0;
}

std::string decode_saved_text(std::string bytes) {
  const DetectedEncoding encoding = detect_encoding(bytes);
  bytes.erase(0, encoding.mark_size);
  if (encoding.name == "UTF-8") return bytes;
  std::string text;
  Transcoder transcoder(encoding.name);
  transcoder.convert(bytes, text);
  transcoder.convert("", text);
  return text;
}

}  // namespace idngate
