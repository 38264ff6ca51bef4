#pragma once

#include <zip.h>
#include <zlib.h>

#include <map>
#include <string>

/// Archives made in memory.
namespace idngate::test {

inline std::string gzip(std::string_view bytes) {
  std::string input(bytes);
  z_stream stream{};
  deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, input.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(input.data());
  stream.avail_in = static_cast<uInt>(input.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

inline std::string zip(const std::map<std::string, std::string>& files) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, content] : files)
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
  zip_close(archive);
  zip_stat_t status{};
  zip_source_stat(buffer, &status);
  std::string packed(status.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, packed.data(), packed.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return packed;
}

}  // namespace idngate::test
