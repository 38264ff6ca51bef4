#pragma once

#include <optional>
#include <string>
#include <vector>

#include "service/epp/dialects.hpp"

namespace idngate::epp {

/// Why a frame gets no verdict.
struct Fault {
  int code;
  std::string cause;
};

/// What idngate reads of a frame. The rest, authInfo included, is dropped with the document.
struct Command {
  Namespaces spaces = frame_namespaces[0];
  bool is_create = false;
  std::vector<std::string> names;
  std::string tag;
  std::optional<std::string> unicode_name;
  std::vector<std::string> requested_variants;
  std::string registrant;
  std::string client_transaction;
  std::optional<Fault> fault;
};

/// Reads a domain:create or domain:check (RFC 5731). Anything else gives a command with a fault.
Command read_frame(std::string_view bytes);

}  // namespace idngate::epp
