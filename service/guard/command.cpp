#include "service/guard/command.hpp"

#include <nlohmann/json.hpp>

namespace idngate::lists {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Notice, id, not_after, accepted, validator)
}

namespace idngate::epp {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Command::Related, name, tag)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Command::SpelledVariant, variant, spelling)
}  // namespace idngate::epp

namespace idngate::guard {
namespace {

/// All that a second round needs. A fault or a claims check never has one. A later release may add to the
/// end, so that replicas of two releases can share a command.
template <class AnyCommand, class Visit>
void each_part(AnyCommand& command, bool& has_registrant, std::string& registrant, Visit visit) {
  auto& frame = command.epp;
  std::apply([&](auto&... part) { (visit(part), ...); },
             std::tie(frame.verb, frame.names, frame.tag, frame.spellings, frame.variants,
                      frame.removed_variants, frame.related, frame.spelled_variants, frame.registrant,
                      has_registrant, registrant, frame.operation, frame.notices, frame.client_transaction,
                      frame.epp_namespace, frame.domain_namespace, command.ids.registrar,
                      command.ids.registrant, command.together, command.dry_run, command.allow));
}

/// One that a frame can have, so that no difference of two times overflows.
bool is_plausible(Moment time) {
  constexpr std::int64_t far = std::int64_t{1} << 50;
  return time == Moment::earliest || (time > Moment{-far} && time < Moment{far});
}

}  // namespace

std::string text_of_frame_command(const Command& command) {
  bool has_registrant = command.epp.new_registrant.has_value();
  std::string registrant = command.epp.new_registrant.value_or("");
  nlohmann::json parts = nlohmann::json::array();
  each_part(command, has_registrant, registrant, [&](const auto& part) { parts.push_back(part); });
  return parts.dump(-1, ' ', /*ensure_ascii=*/true, nlohmann::json::error_handler_t::replace);
}

std::optional<Command> parse_frame_command(std::string_view text) {
  Command command{.is_frame = true};
  bool has_registrant = false;
  std::string registrant;
  try {
    const auto limit_depth = [](int depth, auto /*event*/, auto& /*value*/) { return depth <= 3; };
    const nlohmann::json parts = nlohmann::json::parse(text, limit_depth);
    std::size_t next = 0;
    each_part(command, has_registrant, registrant, [&](auto& part) { parts.at(next++).get_to(part); });
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
  epp::Command& frame = command.epp;
  if (frame.verb < epp::Verb::check || frame.verb > epp::Verb::transfer || frame.names.empty() ||
      (frame.verb != epp::Verb::check && frame.names.size() > 1))
    return std::nullopt;
  for (const lists::Notice& notice : frame.notices) {
    if (!is_plausible(notice.not_after) || !is_plausible(notice.accepted)) return std::nullopt;
  }
  command.action = static_cast<Action>(frame.verb);
  if (has_registrant) frame.new_registrant = std::move(registrant);
  return command;
}

}  // namespace idngate::guard
