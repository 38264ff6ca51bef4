#pragma once

#include <fstream>

#include "core/check/verdict.hpp"
#include "service/cli/commands.hpp"

/// What several commands read. Each function throws std::runtime_error with a message for the user.
namespace idngate::cli {

/// The given directory, or the shipped policies if none is given.
std::string policy_directory(const std::string& given);

/// Tells of warnings.
std::shared_ptr<const PolicySet> load_or_fail(const std::string& given);

/// Today if `text` is empty.
Day day_or_fail(const std::string& text);

/// A file, or standard input for "-" or no name.
class InputFile {
 public:
  explicit InputFile(const std::string& path);

  std::istream& stream();
  const std::string& name() const { return name_; }

 private:
  std::string name_;
  std::ifstream file_;
};

/// A portfolio whose errors name the file and line. One with no names is an error too.
class NamesFile {
 public:
  NamesFile(const std::string& path, portfolio::ReadOptions options)
      : file_(path), options_(std::move(options)) {}

  /// Some thousands at a time, and none at the end.
  std::vector<portfolio::Record> read();

 private:
  InputFile file_;
  portfolio::ReadOptions options_;
  std::optional<portfolio::Reader> reader_;
};

Verdict check_record(const PolicySet& policies, const portfolio::Record& record, const NamesOptions& options,
                     Day at);

}  // namespace idngate::cli
