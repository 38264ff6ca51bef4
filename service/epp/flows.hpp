#pragma once

#include "core/bundle/commit_window.hpp"
#include "core/bundle/holdings.hpp"
#include "service/epp/command.hpp"

/// One flow for each command. They are pure: the caller brings the held names, and commits the changes.
namespace idngate::epp {

/// What the EPP server says besides the frame.
struct Session {
  std::string registrar;
  Terms terms;
  bool convert = false;
  bool claims = false;
  std::string registrant;  ///< Stands for the frame's own in a create, and gives one to a check.

  /// Set if the server has just inserted the name of a create.
  std::optional<bundle::CommitWindow> unsold;

  bool may_name_members = true;  ///< See WantedVariants.
};

struct [[nodiscard]] Outcome {
  std::optional<Fault> fault;
  std::vector<Verdict> verdicts;  ///< For the command's names, and then its related ones.
  bundle::Changes changes;        ///< None unless the code is 1000. Only a claim stores them.

  int code(Verb verb) const;
};

Outcome run_flow(const Command& command, const Session& session, const bundle::Holdings& held);

/// Whether the command only asks for verdicts on its names, each by itself. The caller may then run these two
/// in place of run_flow, and put the verdicts through the `bundles` stage as it does those of other checks.
bool is_plain_check(const Command& command, const Session& session);
Outcome begin_plain_check(const Command& command, const Session& session, const PolicySet& policies);

/// Who asks for the names of a check or a create.
bundle::Holder holder_in(const Command& command, const Session& session);

/// For another command that makes no claims: whether its answer can depend on the held names.
bool needs_held_names(const Command& command);

/// What refuses a frame whatever policy and the held names say: a fault in it, or a spelling of another name.
std::optional<Fault> fault_in(const Command& command, const Session& session, const PolicySet& policies);

std::optional<Fault> misspelled_variant(const Command& command, const PolicySet& policies);
std::optional<Fault> fault_of_registrant(const std::string& registrant, HolderRule rule);
Fault must_move_together();

/// A variant of the command's name as a full name in ACE form, or as it is if it has none.
std::string full_name_of_variant(const Command& command, const std::string& variant,
                                 const PolicySet& policies);

// The parts of run_flow.
Outcome create_flow(const Command& command, const Session& session, const bundle::Holdings& held);
Outcome update_flow(const Command& command, const Session& session, const bundle::Holdings& held);
Outcome transfer_flow(const Command& command, const Session& session, const bundle::Holdings& held);
Outcome delete_flow(const Command& command, const Session& session, const bundle::Holdings& held);

/// The command's name among those that are held. If it is none of them, the command harms no bundle, and the
/// outcome is 1000. It is a refusal if the name may be a held one in another spelling.
struct Lookup {
  std::optional<bundle::HeldName> name;
  Outcome outcome;
};
Lookup look_up_name(const Command& command, const Session& session, const bundle::Holdings& held);

/// The session's, with the frame's notices.
Terms terms_for(const Command& command, const Session& session);

/// For the name of a create or an update.
CheckRequest request_for_name(const Command& command, const Session& session);

}  // namespace idngate::epp
