#include "service/cli/terminal.hpp"

#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <utility>

#include "core/base/text.hpp"

namespace idngate::cli {
namespace {

void require_written(bool is_written) {
  if (!is_written) throw std::runtime_error(concat("cannot write the output: ", last_system_error()));
}

}  // namespace

void print(std::string_view text) {
  require_written(text.empty() || std::fwrite(text.data(), 1, text.size(), stdout) == text.size());
}

void write_file(const std::string& path, const std::string& content) {
  std::filesystem::create_directories(std::filesystem::path(path).parent_path());
  std::ofstream file(path, std::ios::binary);
  if (!file.write(content.data(), std::ssize(content)).flush())
    throw std::runtime_error(concat("cannot write ", path, ": ", last_system_error()));
}

void flush_output() { require_written(std::fflush(stdout) == 0); }

// std::cerr flushes standard output first, which keeps the two in order on a terminal.
void tell(std::string_view line) { std::cerr << concat(line, '\n'); }

Progress::Progress() : is_wanted_(isatty(STDERR_FILENO) != 0) {}

void Progress::advance(std::size_t names, std::string_view results) {
  count_ += names;
  if (!results.empty() && isatty(STDOUT_FILENO) != 0) hide();
  print(results);
  if (!is_wanted_ || (is_shown_ && Clock::now() < next_update_)) return;
  flush_output();
  std::cerr << concat('\r', count_, " names so far");
  is_shown_ = true;
  next_update_ = Clock::now() + std::chrono::milliseconds(100);
}

void Progress::hide() {
  if (std::exchange(is_shown_, false)) std::cerr << "\r\x1B[K";
}

}  // namespace idngate::cli
