#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

/// The public interface of the library idngate::core. Fields mean what they mean in the HTTP API, and are
/// empty where it would leave them out.
namespace idngate::v1 {

struct Query {
  std::string name;
  std::string tag;
  std::chrono::sys_days at;  ///< The library has no clock, so the caller gives the date.
  bool convert = false;
};

struct Fault {
  std::string code;
  std::string message;
  std::size_t position = 0;  ///< Counts code points from 1; 0 for the label as a whole.
  char32_t code_point = 0;
};

struct Answer {
  bool allowed = false;
  int epp_code = 0;
  std::string name;
  std::string u_label;
  std::string tag;
  std::string variant_key;
  std::vector<Fault> reasons;
};

/// The message has one line for each fault, with its file and line.
class PolicyError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A loaded policy directory. It is immutable, cheap to copy, and safe to share between threads.
class Engine {
 public:
  /// Throws PolicyError. Examples without a date of their own are run as of `today`.
  Engine(const std::string& policy_directory, std::chrono::sys_days today);

  std::string revision() const;
  Answer check(const Query& query) const;

  /// The disposition of `other` in the bundle of the queried name, if it is in it.
  std::optional<std::string> compare(const Query& query, const std::string& other) const;

  /// Whether the two names must not go to different holders. Policy need not allow either.
  bool collides(const Query& query, const std::string& other) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace idngate::v1
