#pragma once

#include <fstream>

#include "service/cli/commands.hpp"
#include "service/portfolio/check.hpp"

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
  NamesFile(const NamesOptions& options, input::Holders holders, std::vector<const PolicySet*> policies);

  /// Up to `count` at a time, and none at the end.
  std::vector<portfolio::Record> read(std::size_t count = 2000);

 private:
  InputFile file_;
  input::ReadOptions options_;
  std::vector<const PolicySet*> policies_;
  std::optional<portfolio::NamesReader> reader_;
};

portfolio::CheckOptions check_options(const NamesOptions& options);

/// Every stage that needs no store.
Verdict check_whole(const PolicySet& policies, const portfolio::Record& record,
                    const portfolio::CheckOptions& options);

}  // namespace idngate::cli
