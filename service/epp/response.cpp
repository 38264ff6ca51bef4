#include "service/epp/response.hpp"

#include <atomic>
#include <random>

#include "core/base/digest.hpp"
#include "core/base/xml.hpp"
#include "service/epp/launch.hpp"

namespace idngate::epp {
namespace {

/// Unique across replicas and restarts, by a random part for the process and a count within it.
void append_server_transaction(std::string& out) {
  static const std::string process = [] {
    std::random_device random;
    return digest_of(concat(random(), ' ', random(), ' ', random())).substr(0, 20);
  }();
  static std::atomic<std::uint64_t> count = 0;
  append(out, "idngate-", process, '-', ++count);
}

void append_check_data(std::string& out, const Command& command, std::span<const Verdict> verdicts) {
  append(out, "<resData><domain:chkData xmlns:domain=\"", xml::escape(command.domain_namespace), "\">");
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    out += verdicts[i].allowed() ? "<domain:cd><domain:name avail=\"1\">"
                                 : "<domain:cd><domain:name avail=\"0\">";
    xml::append_escaped(out, command.names[i]);
    out += "</domain:name>";
    if (!verdicts[i].allowed())
      append(out, "<domain:reason>", xml::escape(verdicts[i].epp_reason()), "</domain:reason>");
    out += "</domain:cd>";
  }
  out += "</domain:chkData></resData>";
}

void append_reasons(std::string& out, const Command& command, std::span<const Verdict> verdicts) {
  // Each reason repeats the name and its namespace, so both their number and an absurdly long name are cut.
  constexpr std::size_t most_reasons = 200;
  std::size_t count = 0;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    const std::string_view name = i == 0 ? command.names[0] : command.related[i - 1].name;
    for (const Reason& reason : verdicts[i].reasons) {
      if (++count > most_reasons) return;
      xml::append_escaped(out += "<extValue><value><domain:name xmlns:domain=\"", command.domain_namespace);
      xml::append_escaped(out += "\">", name.substr(0, 1024));
      xml::append_escaped(out += "</domain:name></value><reason>", reason.message);
      out += "</reason></extValue>";
    }
  }
}

}  // namespace

// RFC 5730 section 3
std::string_view text_of_result(int code) {
  switch (code) {
    case 1000:
      return "Command completed successfully";
    case 2001:
      return "Command syntax error";
    case 2003:
      return "Required parameter missing";
    case 2005:
      return "Parameter value syntax error";
    case 2101:
      return "Unimplemented command";
    case 2103:
      return "Unimplemented extension";
    case 2201:
      return "Authorization error";
    case 2303:
      return "Object does not exist";
    case 2305:
      return "Object association prohibits operation";
    case 2307:
      return "Unimplemented object service";
    case 2400:
      return "Command failed";
    case 2302:
      return "Object exists";
    default:
      return "Parameter value policy error";
  }
}

void append_response(std::string& out, const Command& command, const Outcome& outcome) {
  const int code = outcome.code(command.verb);
  xml::append_escaped(out += "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<epp xmlns=\"",
                      command.epp_namespace);
  append(out, "\"><response><result code=\"", code, "\"><msg>", text_of_result(code), "</msg>");
  if (outcome.fault) {
    append(out, "<extValue><value><undef/></value><reason>", xml::escape(outcome.fault->cause),
           "</reason></extValue>");
  } else if (code != 1000) {
    append_reasons(out, command, outcome.verdicts);
  }
  out += "</result>";
  if (!outcome.fault && command.verb == Verb::check)
    (command.claims_check ? append_claims_data : append_check_data)(out, command, outcome.verdicts);
  out += "<trID>";
  if (!command.client_transaction.empty())
    append(out, "<clTRID>", xml::escape(command.client_transaction), "</clTRID>");
  append_server_transaction(out += "<svTRID>");
  out += "</svTRID></trID></response></epp>\n";
}

}  // namespace idngate::epp
