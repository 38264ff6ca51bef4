#include "service/api/command_request.hpp"

#include "service/api/bundle_requests.hpp"
#include "service/base/json.hpp"
#include "service/epp/frame.hpp"

namespace idngate::api {
namespace {

using guard::Action;
using guard::Command;

constexpr FieldSet command_fields = {
    Field::frame,    Field::action,   Field::name,       Field::names,         Field::tag,
    Field::notices,  Field::activate, Field::deactivate, Field::registrar,     Field::registrant,
    Field::together, Field::dry_run,  Field::allow,      Field::allow_reserved};

/// A field that the command would ignore is refused, as an unknown one is.
void refuse_fields(const Fields& fields, std::initializer_list<Field> unwanted, std::string_view command) {
  for (const Field field : unwanted) {
    if (fields.given.has(field) &&
        (!fields[field].empty() || !fields.list(field).empty() || !fields.objects(field).empty()))
      throw http::Problem(400, concat("The field ", quote(name_of(field)), " has no use with ", command));
  }
}

/// The text is UTF-8 by now, whatever encoding its declaration names.
std::string_view without_declaration(std::string_view frame) {
  const std::size_t start = frame.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  const std::size_t end = frame.find("?>");
  return frame.substr(start).starts_with("<?xml ") && end != std::string_view::npos ? frame.substr(end + 2)
                                                                                    : frame;
}

void take_frame(const Fields& fields, const PolicySet& policies, Command& command) {
  refuse_fields(fields,
                {Field::action, Field::name, Field::names, Field::tag, Field::notices, Field::activate,
                 Field::deactivate},
                "\"frame\"");
  command.is_frame = true;
  command.epp = epp::read_frame(without_declaration(fields[Field::frame]), policies.dialects());
  command.action = static_cast<Action>(command.epp.verb);
  command.dry_run = command.action == Action::transfer || command.epp.creates_application;
}

void take_action(const Fields& fields, Command& command) {
  const std::optional<Action> action = parse_word<Action>(fields[Field::action], guard::action_words);
  if (!action || action == Action::remove)
    throw http::Problem(
        400, R"(A command needs "frame", or an "action": check, create, update, transfer or show)");
  command.action = *action;
  const std::string_view word = fields[Field::action];
  refuse_fields(fields, {action == Action::check ? Field::name : Field::names}, word);
  if (action != Action::update) refuse_fields(fields, {Field::deactivate}, word);
  if (action != Action::update && action != Action::create) refuse_fields(fields, {Field::activate}, word);
  if (action >= Action::transfer) refuse_fields(fields, {Field::tag}, word);

  const auto copy_of = [&](Field field) {
    return std::vector(fields.list(field).begin(), fields.list(field).end());
  };
  epp::Command& frame = command.epp;
  frame.verb = action == Action::show ? epp::Verb::update : static_cast<epp::Verb>(*action);
  frame.names = copy_of(Field::names);
  if (action != Action::check) frame.names.emplace_back(required(fields, Field::name));
  if (frame.names.empty()) throw http::Problem(400, "A check needs at least one name in \"names\"");
  frame.tag = fields[Field::tag];
  frame.variants = copy_of(Field::activate);
  frame.removed_variants = copy_of(Field::deactivate);
  frame.notices = notices_in(fields);
  if (action == Action::update && !command.ids.registrant.empty())
    frame.new_registrant = command.ids.registrant;
}

void read_command(std::string_view text, const PolicySet& policies, Command& command) {
  Arguments arguments = read_json(text, BodyShape::command, command_fields);
  Fields& fields = arguments.items[0];
  if (fields[Field::registrant].empty()) fields.given.remove(Field::registrant);
  command.ids = checked_holder(fields);
  fields.given.has(Field::frame) ? take_frame(fields, policies, command) : take_action(fields, command);
  if (fields.given.has(Field::dry_run)) command.dry_run = fields.is_true(Field::dry_run);
  command.together = fields.is_true(Field::together);
  command.allow = lifted_lists_in(fields);

  const bool moves = command.action == Action::transfer && (!command.is_frame || command.epp.may_move_name());
  if (!command.epp.fault && (moves || (command.action == Action::create && !command.dry_run)))
    required(fields, Field::registrar);
}

/// The routine always begins its text so.
bool is_later_round(std::string_view body) {
  const std::size_t first_key = body.find('"');
  return first_key != std::string_view::npos && body.substr(first_key).starts_with("\"resume\"");
}

}  // namespace

guard::Round read_round(std::string_view body, const PolicySet& policies, Arguments& arguments) {
  guard::Round round;
  if (!is_later_round(body)) {
    read_command(body, policies, round.command);
    round.resume = round.command.is_frame ? text_of_frame_command(round.command)
                                          : json::in_ascii(trim(body.substr(body.find('{'))));
    return round;
  }

  arguments = read_json(body, BodyShape::object,
                        {Field::resume, Field::held, Field::seen, Field::zone, Field::fingerprint});
  const Fields& fields = arguments.items[0];
  round.is_first = false;
  round.resume = fields[Field::resume];
  round.seen = fields[Field::seen];
  round.outdated_zone = fields[Field::zone];
  round.stored_fingerprint = fields[Field::fingerprint];
  round.held = rows_in(fields);
  for (bundle::RegistryRow& row : round.held) {
    // A name that no registrar has, such as one of the registry's own, is nobody's who could ask.
    if (row.holder.registrar.empty()) row.holder.registrar = "(none)";
  }
  if (!round.resume.starts_with(guard::frame_mark)) {
    read_command(round.resume, policies, round.command);
  } else if (std::optional<Command> command = guard::parse_frame_command(round.resume)) {
    round.command = std::move(*command);
  } else {
    throw http::Problem(400, "This text is not as idngate_apply gave it; a hook must relay it unchanged");
  }
  return round;
}

}  // namespace idngate::api
