#include "service/epp/launch.hpp"

#include <set>

#include "core/check/check.hpp"
#include "core/check/list_stage.hpp"
#include "service/epp/extensions.hpp"

namespace idngate::epp {
namespace {

const xml::Element* launch_child(const xml::Element& parent, std::string_view name) {
  const auto found = std::ranges::find_if(parent.children, [&](const xml::Element& child) {
    return child.name == name && child.space == launch_namespace;
  });
  return found != parent.children.end() ? &*found : nullptr;
}

std::string text_of_child(const xml::Element& parent, std::string_view name) {
  const xml::Element* child = launch_child(parent, name);
  return child != nullptr ? token_in(*child) : "";
}

/// XML Schema lets a time go without a zone, and EPP's times are in UTC.
Moment time_of_child(const xml::Element& parent, std::string_view name) {
  const std::string text = text_of_child(parent, name);
  return parse_moment(text).value_or(parse_moment(text + 'Z').value_or(Moment::earliest));
}

// RFC 8334 section 3.1
void read_launch_check(const xml::Element& element, Command& command) {
  const std::string_view type = trim(element.attribute("type").value_or("claims"));
  command.launch_check_form = type;
  if (type == "avail") return;
  if (type != "claims" && type != "trademark")
    throw FrameError(2001, "launch:check needs the type claims, avail or trademark");
  Command::ClaimsCheck& check = command.claims_check.emplace(Command::ClaimsCheck{});
  check.heeds_dates = type == "claims";
  const xml::Element* phase = launch_child(element, "phase");
  if (phase == nullptr || !check.heeds_dates) return;
  check.phase = token_in(*phase);
  check.phase_name = join(split_words(phase->attribute("name").value_or("")), " ");
  if (!contains(std::array{"sunrise", "landrush", "claims", "open", "custom"}, check.phase))
    throw FrameError(2001, "launch:phase must be sunrise, landrush, claims, open or custom");
}

}  // namespace

void read_launch(const xml::Element& element, Command& command) {
  if (element.name != word_for(command.verb, verb_words)) return;
  if (command.verb == Verb::check) return read_launch_check(element, command);
  if (command.verb != Verb::create) {
    command.is_about_application |= launch_child(element, "applicationID") != nullptr;
    return;
  }
  command.creates_application = trim(element.attribute("type").value_or("")) == "application";
  for (const xml::Element& child : element.children) {
    if (child.name != "notice" || child.space != launch_namespace) continue;
    if (command.notices.size() == max_names)
      throw FrameError(2306, concat("A frame holds at most ", max_names, " notices"));
    const xml::Element* id = launch_child(child, "noticeID");
    command.notices.push_back(
        {text_of_child(child, "noticeID"), time_of_child(child, "notAfter"),
         time_of_child(child, "acceptedDate"),
         std::string(trim(id != nullptr ? id->attribute("validatorID").value_or("") : ""))});
  }
}

Outcome claims_check_flow(const Command& command, const Session& session, const PolicySet& policies) {
  Outcome outcome;
  for (const std::string& name : command.names) {
    Verdict verdict =
        check_before_bundles(policies, {name, command.tag, session.terms.without_notices(), session.convert,
                                        /*any_table=*/true, /*tag_is_for_idns=*/true});
    std::optional<std::vector<lists::Claim>> claims = find_claims(verdict, command.claims_check->heeds_dates);
    // 2307 says that the form is not supported. A name that is malformed matches no mark, and spoils no
    // other.
    if (!claims && (verdict.zone != nullptr || verdict.has(ReasonCode::unknown_zone)))
      return {Fault{2307, concat("The zone of ", quote(name), " has no list of trademark claims")}};
    verdict.claims = std::move(claims).value_or(std::vector<lists::Claim>());
    outcome.verdicts.push_back(std::move(verdict));
  }
  return outcome;
}

void append_claims_data(std::string& out, const Command& command, std::span<const Verdict> verdicts) {
  append(out, "<extension><launch:chkData xmlns:launch=\"", launch_namespace, "\">");
  if (const Command::ClaimsCheck& check = command.claims_check.value(); !check.phase.empty()) {
    out += "<launch:phase";
    if (!check.phase_name.empty()) append(out, " name=\"", xml::escape(check.phase_name), '"');
    append(out, '>', check.phase, "</launch:phase>");
  }
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    append(out, "<launch:cd><launch:name exists=\"", verdicts[i].claims.empty() ? 0 : 1, "\">",
           xml::escape(command.names[i]), "</launch:name>");
    std::set<std::pair<std::string_view, std::string_view>> keys;
    for (const lists::Claim& claim : verdicts[i].claims) {
      if (!keys.insert(claim.key()).second) continue;
      out += "<launch:claimKey";
      if (claim.validator != lists::tmch) append(out, " validatorID=\"", xml::escape(claim.validator), '"');
      append(out, '>', xml::escape(claim.lookup_key), "</launch:claimKey>");
    }
    out += "</launch:cd>";
  }
  out += "</launch:chkData></extension>";
}

}  // namespace idngate::epp
