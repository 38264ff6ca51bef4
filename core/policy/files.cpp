#include "core/policy/files.hpp"

#include <filesystem>
#include <fstream>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate {

std::string read_file(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error))
    throw InputError(0, error ? error.message() : "it is not a regular file");
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw InputError(0, error.message());
  if (size > max_file_size) throw InputError(0, concat("it is larger than ", max_file_size >> 20, " MiB"));

  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(0, std::generic_category().message(errno));
  // In pieces, because a thread does not leave its core in the middle of one long read.
  constexpr std::size_t piece_size = std::size_t{64} << 10;
  std::string bytes;
  bytes.reserve(size);
  for (std::size_t done = 0; done < size; done = bytes.size()) {
    bytes.resize(std::min<std::size_t>(size, done + piece_size));
    if (!file.read(bytes.data() + done, static_cast<std::streamsize>(bytes.size() - done)))
      throw InputError(0, "it ended before its stated size");
  }
  return bytes;
}

std::vector<std::string> list_zone_files(const std::string& directory) {
  std::vector<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator next(directory, error), end; !error && next != end;
       next.increment(error)) {
    // Editors and Kubernetes keep their own files under names that begin with a dot.
    const std::string name = lower_case(next->path().filename().string());
    if (name.ends_with(".json") && !name.starts_with('.')) paths.push_back(next->path().string());
  }
  if (error) throw InputError(0, concat("cannot read the policy directory: ", error.message()));
  std::ranges::sort(paths);
  return paths;
}

}  // namespace idngate
