#pragma once

#include <map>
#include <string>
#include <vector>

namespace idngate {

constexpr std::size_t max_file_size = std::size_t{64} << 20;

/// Reads a regular file. Throws InputError with the cause.
std::string read_file(const std::string& path);

/// The digest of what read_file would give, without the memory for it.
std::string digest_of_file(const std::string& path);

/// The paths of the zone files in a directory, sorted. Throws InputError with the cause.
std::vector<std::string> list_zone_files(const std::string& directory);

/// The digest of each file by its path. It is empty for a file that could not be read.
using FileDigests = std::map<std::string, std::string>;

}  // namespace idngate
