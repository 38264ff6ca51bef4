#include "core/input/bytes/archive.hpp"

#include <zip.h>
#define ZLIB_CONST
#include <zlib.h>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate::input {
namespace {

constexpr std::size_t largest_zip = std::size_t{512} << 20;

void require_within_limit(std::size_t unpacked, std::size_t packed) {
  if (unpacked > unpacked_allowance + most_unpacked_ratio * packed) {
    throw InputError(0, concat("the archive unpacks to more than ", most_unpacked_ratio,
                               " times its size, which is the limit; if it is sound, unpack it yourself"));
  }
}

class Gunzip {
 public:
  explicit Gunzip(Source packed) : packed_(std::move(packed)) {
    constexpr int gzip_header = 16;
    if (inflateInit2(&stream_, gzip_header + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() { inflateEnd(&stream_); }

  std::size_t fill(char* buffer, std::size_t size) {
    stream_.next_out = reinterpret_cast<Bytef*>(buffer);
    stream_.avail_out = static_cast<uInt>(size);
    while (stream_.avail_out == size) {
      if (stream_.avail_in == 0) take_input();
      if (is_between_files_ && !skip_padding()) return 0;
      if (std::exchange(is_between_files_, false)) inflateReset(&stream_);
      const int status = inflate(&stream_, Z_NO_FLUSH);
      is_between_files_ = status == Z_STREAM_END;
      if (status == Z_BUF_ERROR) throw InputError(0, "the gzip file is cut short; fetch it again");
      if (status != Z_OK && !is_between_files_)
        throw InputError(0, "the gzip file is damaged; fetch it again");
    }
    unpacked_ += size - stream_.avail_out;
    require_within_limit(unpacked_, read_ - stream_.avail_in);
    return size - stream_.avail_out;
  }

 private:
  /// Returns whether anything follows it.
  bool skip_padding() {
    while (stream_.avail_in != 0 && *stream_.next_in == 0) {
      ++stream_.next_in;
      if (--stream_.avail_in == 0) take_input();
    }
    return stream_.avail_in != 0;
  }

  void take_input() {
    const std::string_view piece = packed_.next();
    stream_.next_in = reinterpret_cast<const Bytef*>(piece.data());
    stream_.avail_in = static_cast<uInt>(piece.size());
    read_ += piece.size();
  }

  Source packed_;
  z_stream stream_{};
  bool is_between_files_ = false;
  std::size_t read_ = 0;
  std::size_t unpacked_ = 0;
};

}  // namespace

Source gunzip(Source packed) {
  return Source([state = std::make_shared<Gunzip>(std::move(packed))](char* buffer, std::size_t size) {
    return state->fill(buffer, size);
  });
}

Zip::Zip(Source packed)
    : bytes_(packed.rest(largest_zip, "the zip file or workbook")), archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  throw InputError(0,
                   "this is a workbook or a zip file that is damaged or cut short; save or fetch it again");
}

std::vector<std::string> Zip::files() const {
  std::vector<std::string> names;
  for (zip_int64_t i = 0; i < zip_get_num_entries(archive_.get(), 0); ++i) {
    const char* raw = zip_get_name(archive_.get(), static_cast<zip_uint64_t>(i), 0);
    const std::string_view name = raw != nullptr ? raw : "";
    if (!name.empty() && !name.ends_with('/') && !name.starts_with("__MACOSX/")) names.emplace_back(name);
  }
  return names;
}

bool Zip::has(const std::string& name) const {
  return zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

Source Zip::open(const std::string& name, std::size_t& unpacked) {
  zip_file_t* opened = zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE);
  if (opened == nullptr)
    throw InputError(0, concat("cannot unpack ", quote(name), ": ", zip_strerror(archive_.get())));
  return Source([this, name, &unpacked, file = std::shared_ptr<zip_file_t>(opened, zip_fclose)](
                    char* buffer, std::size_t size) {
    const zip_int64_t read = zip_fread(file.get(), buffer, size);
    if (read < 0)
      throw InputError(0, concat("cannot unpack ", quote(name), ": ", zip_file_strerror(file.get())));
    require_within_limit(unpacked += static_cast<std::size_t>(read), bytes_.size());
    return static_cast<std::size_t>(read);
  });
}

}  // namespace idngate::input
