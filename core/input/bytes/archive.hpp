#pragma once

#include <vector>

#include "core/input/bytes/source.hpp"

struct zip;

namespace idngate::input {

/// What is unpacked may be this much, and this many times what was packed. Lists of names pack 3 to 50 times,
/// and a file that was built to explode about 1,000 times.
constexpr std::size_t unpacked_allowance = std::size_t{16} << 20;
constexpr std::size_t most_unpacked_ratio = 200;

/// Also several gzip files that were put end to end, and zeros after them, as a tape pads its last block.
Source gunzip(Source packed);

/// A zip file has its directory at the end, so its packed bytes are kept in memory.
class Zip {
 public:
  explicit Zip(Source packed);
  Zip(const Zip&) = delete;
  Zip& operator=(const Zip&) = delete;

  /// Without folders, and without what macOS adds.
  std::vector<std::string> files() const;
  bool has(const std::string& name) const;

  /// The source must not outlive this.
  Source open(const std::string& name) { return open(name, unpacked_); }

  /// For a look at a file that is also read. It has a limit of its own, so that the file counts once.
  Source open_once_more(const std::string& name) { return open(name, unpacked_once_more_ = 0); }

 private:
  Source open(const std::string& name, std::size_t& unpacked);

  std::string bytes_;
  std::size_t unpacked_ = 0;
  std::size_t unpacked_once_more_ = 0;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

}  // namespace idngate::input
