#pragma once

#include <array>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace idngate {

/// A fault at one place of a file. Readers catch it there and go on, to report every fault at once.
class InputError : public std::runtime_error {
 public:
  InputError(std::size_t line, const std::string& message) : std::runtime_error(message), line_(line) {}
  std::size_t line() const { return line_; }

 private:
  std::size_t line_;
};

/// A note only tells how something was read.
enum class Severity { error, warning, note };
constexpr std::array<std::string_view, 3> severity_words = {"error", "warning", "note"};

struct Diagnostic {
  Severity severity;
  std::string file;
  std::size_t line;  ///< 0 for the file as a whole.
  std::string message;
};

/// "tables/de.txt:3: error: ..."
std::string to_string(const Diagnostic& diagnostic);

class Diagnostics {
 public:
  void add(Diagnostic diagnostic);
  const std::vector<Diagnostic>& all() const { return all_; }
  std::size_t error_count() const { return error_count_; }
  std::vector<std::string> lines(Severity severity) const;

 private:
  std::vector<Diagnostic> all_;
  std::unordered_map<std::string, std::size_t> counts_;
  std::size_t error_count_ = 0;
};

/// The diagnostics of one file.
class FileReport {
 public:
  FileReport(Diagnostics& diagnostics, std::string file)
      : diagnostics_(diagnostics), file_(std::move(file)), errors_before_(diagnostics.error_count()) {}

  const std::string& file() const { return file_; }
  void error(std::size_t line, std::string message);
  void warning(std::size_t line, std::string message);
  void note(std::string message);

  /// Whether any error was added since this report began.
  bool failed() const { return diagnostics_.error_count() > errors_before_; }

  /// Runs one step of a reader, and records the InputError that it may throw.
  template <class Step>
  bool attempt(Step&& step) {
    try {
      step();
      return true;
    } catch (const InputError& fault) {
      error(fault.line(), fault.what());
      return false;
    }
  }

 private:
  Diagnostics& diagnostics_;
  std::string file_;
  std::size_t errors_before_;
};

}  // namespace idngate
