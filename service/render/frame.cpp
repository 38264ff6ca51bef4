#include "service/render/frame.hpp"

#include "core/check/check.hpp"

namespace idngate::render {

void frame_fields(json::Writer& out, const epp::Command& command, const epp::Session& session,
                  const PolicySet& policies) {
  std::vector<epp::Command::Related> names;
  names.reserve(command.names.size() + command.related.size());
  for (const std::string& name : command.names) names.push_back({name, command.tag});
  names.insert(names.end(), command.related.begin(), command.related.end());

  out.field("command", word_for(command.verb, epp::verb_words));
  out.key("names").objects(names, [&](const epp::Command::Related& each) {
    // A check gets the tag under which /v1/epp would answer it.
    const bool is_check = command.verb == epp::Verb::check;
    const Verdict verdict = check_before_bundles(
        policies, {each.name, each.tag, session.terms, session.convert, is_check, is_check});
    out.field("name", verdict.name.empty() ? each.name : verdict.name.view());
    out.nullable("tag", is_check && (verdict.table != nullptr || is_ascii(verdict.u_label)) ? verdict.tag()
                                                                                            : each.tag);
  });

  out.field("application", command.is_about_application || command.creates_application);
  if (!command.launch_check_form.empty()) out.field("launch_check", command.launch_check_form);
  out.key("notices").objects(command.notices, [&](const lists::Notice& notice) {
    // A time that the frame lacks becomes one that no good notice has.
    const auto text_of = [](Moment time) { return to_rfc3339(std::max(time, Moment{})); };
    out.field("id", notice.id);
    out.field("not_after", text_of(notice.not_after));
    out.field("accepted", text_of(notice.accepted));
    if (!notice.validator.empty() && notice.validator != lists::tmch)
      out.field("validator", notice.validator);
  });
  if (command.new_registrant) {
    out.field("registrant", *command.new_registrant);
  } else {
    out.nullable("registrant", command.verb == epp::Verb::create ? command.registrant : "");
  }
  const auto write_variant = [&](const std::string& variant) {
    out.value(full_name_of_variant(command, variant, policies));
  };
  out.key("activate").array(command.variants, write_variant);
  out.key("deactivate").array(command.removed_variants, write_variant);
}

}  // namespace idngate::render
