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

/// A registrant's acceptance of a trademark claims notice.
struct Notice {
  std::string id;
  std::chrono::sys_seconds not_after;
  std::chrono::sys_seconds accepted;
  std::string validator{};  ///< Empty for TMCH.
};

struct Query {
  std::string name;
  std::string tag;
  std::chrono::sys_days at;  ///< The library has no clock, so the caller gives the date.
  bool convert = false;
  std::chrono::milliseconds time_of_day{};  ///< In UTC.
  std::vector<std::string> allow{};
  std::vector<Notice> notices{};
};

struct Fault {
  std::string code;
  std::string message;
  std::size_t position = 0;  ///< Counts code points from 1; 0 for the label as a whole.
  char32_t code_point = 0;
  std::string list{};
  std::string label{};
  std::string value{};
};

struct Flag {
  std::string list;
  std::string label;
  std::string value{};
};

struct Claim {
  std::string label;
  std::string key;
  std::string validator{};  ///< Empty for TMCH.
};

struct Answer {
  bool allowed = false;
  int epp_code = 0;
  std::string name;
  std::string u_label;
  std::string tag;
  std::string variant_key;
  std::vector<Fault> reasons;
  std::string epp_reason{};
  std::vector<Flag> flags{};
  std::vector<Claim> claims{};
};

/// A row of the registry's own table of names.
struct HeldName {
  std::string name;
  std::string tag;
  std::string registrar;
  std::string registrant;
  std::string of;  ///< For an activated variant: the sold name that it belongs to.
};

/// The request of /v1/decide.
struct Question {
  enum class Action { create, activate, move, check };

  Query query;
  Action action = Action::create;
  std::string registrar;
  std::string registrant;
  std::string fingerprint;
  std::vector<HeldName> held;
  std::vector<std::string> activate;
  bool allow_reserved = false;
};

struct Decision {
  /// Where /v1/decide answers 400, 409 or 413. `answer.allowed` is then false, and `problem` has the cause.
  enum class Status { answered, bad_request, other_fingerprint, too_large };

  Status status = Status::answered;
  std::string problem;
  Answer answer;  ///< Not for a move.
  std::vector<std::string> bundle;
  std::vector<std::string> activate;
  std::vector<HeldName> moves;  ///< Each with the ids that it must then have.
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

  /// For a zone in either spelling. Empty if there is no such zone.
  std::string fingerprint(const std::string& zone) const;

  Decision decide(const Question& question) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace idngate::v1
