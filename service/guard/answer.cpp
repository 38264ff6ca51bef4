#include "service/guard/answer.hpp"

#include "service/epp/response.hpp"
#include "service/render/bundle.hpp"
#include "service/render/verdict.hpp"

namespace idngate::guard {
namespace {

using json::Plain;

/// At most 32 characters, as <domain:reason> demands.
std::string_view reason_of(const epp::Outcome& outcome) {
  if (!outcome.fault) return std::ranges::find_if_not(outcome.verdicts, &Verdict::allowed)->epp_reason();
  if (outcome.fault->code == 2305) return "Variants must move together";
  return epp::text_of_result(outcome.fault->code);
}

void write_shown(json::Writer& out, const Shown& shown) {
  out.key("bundle").array(shown.sold);
  out.key("activated").array(shown.activated);
  render::rdap(out, shown.bundle, shown.name, shown.available, "rdap");
}

/// It begins with its code, so that a hook without a JSON parser can tell it from the texts between.
void write_result(json::Writer& out, const Command& command, const Plan& plan, const PolicySet& policies) {
  const epp::Outcome& outcome = plan.outcome;
  const int code = outcome.code(command.epp.verb);
  out.field("code", code);
  if (code != 1000) out.field("reason", reason_of(outcome));
  if (outcome.fault) out.field("message", outcome.fault->cause);
  if (command.action == Action::update || command.action == Action::transfer) {
    render::moves(out, plan.moves);
    if (!outcome.fault && code != 1000) render::reasons(out, outcome.verdicts.at(0).reasons);
  } else if (command.action <= Action::create && !outcome.fault && !command.epp.claims_check) {
    render::results(out, outcome.verdicts, policies.revision());
  }
  if (plan.shown) write_shown(out, *plan.shown);
  if (command.is_frame && (code != 1000 || command.action == Action::check)) {
    std::string response;
    epp::append_response(response, command.epp, outcome);
    out.field("response", response);
  }
}

void write_keyed(json::Writer& out, const KeyedName& name) {
  out.field("name", name.name);
  out.field("key", Plain{to_text(name.key)});
}

/// By their names in lower case. MariaDB's routine fills in the token.
void write_permits(json::Writer& out, const Command& command, const Plan& plan) {
  const std::string_view kind = command.action == Action::create ? "create"
                                : plan.moves.empty()             ? "move"
                                                                 : "together";
  out.key("permits").object([&] {
    for (const Permit& permit : plan.permits) {
      out.any_key(lower_case(permit.name)).object([&] {
        out.field("token", 0);
        out.field("kind", Plain{kind});
        out.field("key", Plain{to_text(permit.key)});
        out.field("registrar", permit.holder.registrar);
        out.field("registrant", permit.holder.registrant);
        out.field("tag", permit.tag);
        out.key("variants").objects(permit.variants, [&](const KeyedName& each) { write_keyed(out, each); });
      });
    }
  });
  if (plan.moves.empty()) return;
  out.key("together").object([&] {
    out.field("holder", word_for(plan.holder_rule, holder_words));
    out.key("names").array(plan.permits, [&](const Permit& permit) { out.value(permit.name); });
  });
}

/// A database may lack the encoding for any other character.
std::string name_for_errors(const Command& command) {
  std::string name = command.epp.names[0].substr(0, max_name_length);
  std::ranges::replace_if(
      name, [](char c) { return c < ' ' || c > '~'; }, '?');
  return name;
}

void write_amendment(json::Writer& out, const Amendment& amendment) {
  out.key("amendment").object([&] {
    write_keyed(out, amendment);
    out.field("tag", amendment.tag);
    out.key("remove").array(amendment.removed);
    out.key("add").objects(amendment.added, [&](const KeyedName& each) { write_keyed(out, each); });
  });
}

}  // namespace

void append_answer(std::string& out, const Round& round, const Plan& plan, const PolicySet& policies) {
  // MariaDB reads the text anew for each field, so those of every round come first. It has no booleans.
  json::append_object(out, [&](json::Writer& writer) {
    writer.field("plan", 1);
    writer.field("locks", plan.locks ? 1 : 0);
    writer.key("zones").array(plan.zones, [&](const std::string& zone) { writer.value(Plain{zone}); });
    writer.key("fingerprints").array(plan.zones, [&](const std::string& name) {
      const Zone* zone = policies.find(name);
      writer.value(Plain{zone != nullptr ? std::string_view(zone->policy->fingerprint) : ""});
    });
    writer.key("keys").array(plan.keys,
                             [&](collision::VariantKey key) { writer.value(Plain{to_text(key)}); });
    writer.field("seen", round.seen);
    if (!plan.zones.empty()) writer.field("name", name_for_errors(round.command));
    if (!plan.permits.empty()) write_permits(writer, round.command, plan);
    if (plan.amendment) write_amendment(writer, *plan.amendment);
    writer.key("result").nested(
        [&] { writer.object([&] { write_result(writer, round.command, plan, policies); }); });
    if (plan.zones.empty()) return;
    writer.field("resume", round.resume);
    if (!round.outdated_zone.empty()) writer.field("outdated", round.outdated_zone);
  });
}

}  // namespace idngate::guard
