#include "core/base/diagnostics.hpp"

#include "core/base/text.hpp"

namespace idngate {
namespace {

// A file of the wrong kind has a fault on every line.
constexpr std::size_t most_of_a_kind = 200;

std::string_view name_of(Severity severity) { return word_for(severity, severity_words); }

}  // namespace

std::string to_string(const Diagnostic& diagnostic) {
  std::string out = diagnostic.file;
  if (diagnostic.line != 0) append(out, ':', diagnostic.line);
  append(out, ": ", name_of(diagnostic.severity), ": ", diagnostic.message);
  return out;
}

void Diagnostics::add(Diagnostic diagnostic) {
  if (diagnostic.severity == Severity::error) ++error_count_;
  const std::size_t earlier = counts_[concat(name_of(diagnostic.severity), diagnostic.file)]++;
  if (earlier > most_of_a_kind) return;
  if (earlier == most_of_a_kind) {
    diagnostic.message = concat("further ", name_of(diagnostic.severity), "s in this file are not shown");
  }
  all_.push_back(std::move(diagnostic));
}

std::vector<std::string> Diagnostics::lines(Severity severity) const {
  std::vector<std::string> found;
  for (const Diagnostic& diagnostic : all_) {
    if (diagnostic.severity == severity) found.push_back(to_string(diagnostic));
  }
  return found;
}

void FileReport::error(std::size_t line, std::string message) {
  diagnostics_.add({Severity::error, file_, line, std::move(message)});
}

void FileReport::note(std::string message) {
  diagnostics_.add({Severity::note, file_, 0, std::move(message)});
}

void FileReport::warning(std::size_t line, std::string message) {
  diagnostics_.add({Severity::warning, file_, line, std::move(message)});
}

}  // namespace idngate
