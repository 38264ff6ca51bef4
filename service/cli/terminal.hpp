#pragma once

#include <string_view>

#include "service/base/json.hpp"
#include "service/base/system.hpp"

namespace idngate::cli {

/// Results go to standard output. These two throw std::runtime_error if it fails, as on a full disk.
void print(std::string_view text);
void flush_output();

/// Makes the directory too. Throws std::runtime_error.
void write_file(const std::string& path, const std::string& content);

/// One object on one line.
template <class WriteMembers>
void print_json(WriteMembers write_members) {
  std::string line;
  json::append_object(line, write_members);
  print(line);
}

/// Everything else goes to standard error, a line at a time.
void tell(std::string_view line);

/// A running count of names on standard error, if that is a terminal.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { hide(); }

  /// Prints results without running into the count.
  void advance(std::size_t names, std::string_view results);
  void hide();

 private:
  bool is_wanted_;
  bool is_shown_ = false;
  std::size_t count_ = 0;
  Clock::time_point next_update_ = Clock::now();
};

}  // namespace idngate::cli
