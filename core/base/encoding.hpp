#pragma once

#include <memory>
#include <string>
#include <string_view>

struct UConverter;

namespace idngate {

struct DetectedEncoding {
  std::string name = "UTF-8";
  std::size_t mark_size = 0;
};

/// Tells UTF-8, UTF-16 and UTF-32 apart by the byte-order mark or, without one, by the zero bytes.
DetectedEncoding detect_encoding(std::string_view first_bytes);

/// Converts a stream to UTF-8, piece by piece.
class Transcoder {
 public:
  /// What becomes of bytes that are not in the encoding.
  enum class BadBytes { replace, stop };

  /// Throws std::runtime_error for an encoding that ICU does not know.
  explicit Transcoder(const std::string& encoding, BadBytes bad_bytes = BadBytes::replace);

  /// An empty piece ends the stream. Returns false if it stopped at bad bytes.
  bool convert(std::string_view piece, std::string& out);

 private:
  std::unique_ptr<UConverter, void (*)(UConverter*)> converter_;
};

/// A saved file as UTF-8 without its mark. Single-byte text passes unchanged, whether it is UTF-8 or not.
std::string decode_saved_text(std::string bytes);

}  // namespace idngate
