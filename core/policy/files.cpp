#include "core/policy/files.hpp"

#include <filesystem>
#include <fstream>

#include "core/base/diagnostics.hpp"
#include "core/base/digest.hpp"
#include "core/base/text.hpp"
#include "core/base/yield.hpp"

namespace idngate {
namespace {

/// Reads in pieces, because a thread does not leave its core in the middle of one long read.
class PieceReader {
 public:
  explicit PieceReader(const std::string& path) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(path, error))
      throw InputError(0, error ? error.message() : "it is not a regular file");
    unread_ = std::filesystem::file_size(path, error);
    if (error) throw InputError(0, error.message());
    if (unread_ > max_file_size)
      throw InputError(0, concat("it is larger than ", max_file_size >> 20, " MiB"));
    file_.open(path, std::ios::binary);
    if (!file_) throw InputError(0, std::generic_category().message(errno));
  }

  std::size_t unread() const { return unread_; }

  /// Empty at the end.
  std::string_view next() {
    yield_between_steps();
    piece_.resize(std::min(unread_, std::size_t{64} << 10));
    if (!file_.read(piece_.data(), std::ssize(piece_)))
      throw InputError(0, "it ended before its stated size");
    unread_ -= piece_.size();
    return piece_;
  }

 private:
  std::ifstream file_;
  std::size_t unread_ = 0;
  std::string piece_;
};

}  // namespace

std::string read_file(const std::string& path) {
  PieceReader reader(path);
  std::string bytes;
  bytes.reserve(reader.unread());
  while (reader.unread() != 0) bytes += reader.next();
  return bytes;
}

std::string digest_of_file(const std::string& path) {
  PieceReader reader(path);
  return digest_of_pieces([&reader] { return reader.next(); });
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
