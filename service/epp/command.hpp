#pragma once

#include <array>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/lists/notices.hpp"

namespace idngate::epp {

/// Why a frame gets no verdict.
struct Fault {
  int code;
  std::string cause;
};

/// Ends the reading of a frame.
class FrameError : public std::runtime_error {
 public:
  FrameError(int result, const std::string& cause) : std::runtime_error(cause), code(result) {}
  int code;
};

enum class Verb { check, create, update, transfer, remove };

constexpr std::array<std::string_view, 5> verb_words = {"check", "create", "update", "transfer", "delete"};

constexpr std::size_t max_names = 1000;

/// What idngate reads of a frame. The rest, authInfo included, is dropped with the document.
struct Command {
  struct Related {
    std::string name;
    std::string tag;
  };

  struct SpelledVariant {
    std::string variant;
    std::string spelling;
  };

  struct ClaimsCheck {
    bool heeds_dates = true;
    std::string phase;
    std::string phase_name;
  };

  // A response uses the namespaces of its command.
  std::string epp_namespace = "urn:ietf:params:xml:ns:epp-1.0";
  std::string domain_namespace;

  Verb verb = Verb::check;
  std::vector<std::string> names;
  std::string tag;
  std::vector<std::string> spellings;  ///< What the extensions say that the name is.
  std::vector<std::string> variants;
  std::vector<std::string> removed_variants;
  std::vector<Related> related;
  std::vector<SpelledVariant> spelled_variants;
  std::string registrant;
  std::optional<std::string> new_registrant;  ///< Of an update. An empty one removes the registrant.
  std::string operation;                      ///< Of a transfer.
  std::optional<ClaimsCheck> claims_check;
  std::vector<lists::Notice> notices;
  bool is_about_application = false;  ///< For a launch, so it is not about the domain of that name.
  std::string launch_check_form;      ///< claims, avail or trademark, if a check has the launch extension.
  bool creates_application = false;   ///< The name is judged, and not yet sold.
  std::string client_transaction;
  std::optional<Fault> fault;

  /// Whether the answer is known without a look at the held names.
  bool is_about_no_domain() const { return fault || claims_check || is_about_application; }
  bool may_store() const { return !fault && verb != Verb::transfer && verb != Verb::remove; }
  bool may_move_name() const { return operation == "request" || operation == "approve"; }
};

}  // namespace idngate::epp
