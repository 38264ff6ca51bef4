#pragma once

#include "core/bundle/registry_names.hpp"
#include "service/epp/flows.hpp"

/// The guard: commands that the routines in a registry's own database carry out. See docs/connecting.md.
namespace idngate::guard {

enum class Action { check, create, update, transfer, remove, show };
constexpr std::array<std::string_view, 6> action_words = {"check",    "create", "update",
                                                          "transfer", "delete", "show"};

/// What the registry asks, whether it came as a frame or as fields.
struct Command {
  Action action = Action::check;
  epp::Command epp;
  bool is_frame = false;
  bundle::Holder ids;  ///< Who asks, or in a transfer the new holder. Either may be empty.
  bool together = false;
  bool dry_run = false;
  std::vector<std::string> allow;
};

/// One of the rounds of a command.
struct Round {
  Command command;
  std::string resume;  ///< The command as the routine hands it back, in ASCII.
  bool is_first = true;
  std::vector<bundle::RegistryRow> held;
  std::string_view seen;  ///< The routine's digest of `held`.

  /// Set once the routine has found other keys in a zone than idngate has.
  std::string_view outdated_zone;
  std::string_view stored_fingerprint;
};

/// The frame cannot go to the next round, because databases log their statements and it may have authInfo. So
/// what was read of it goes as this text.
std::string text_of_frame_command(const Command& command);

/// Nothing if the text is not from text_of_frame_command.
std::optional<Command> parse_frame_command(std::string_view text);

/// The text of a command with fields is its JSON, and that of a frame begins with this.
constexpr char frame_mark = '[';

}  // namespace idngate::guard
