#include <atomic>
#include <random>

#include "core/base/digest.hpp"
#include "core/base/xml.hpp"
#include "service/epp/answer.hpp"

namespace idngate::epp {
namespace {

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
    case 2302:
      return "Object exists";
    default:
      return "Parameter value policy error";
  }
}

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
  append(out, "<resData><domain:chkData xmlns:domain=\"", command.spaces.domain, "\">");
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    append(out, "<domain:cd><domain:name avail=\"", verdicts[i].allowed() ? '1' : '0', "\">",
           xml::escape(command.names[i]), "</domain:name>");
    if (!verdicts[i].allowed())
      append(out, "<domain:reason>", kind_of(verdicts[i].reasons[0].code).epp_reason, "</domain:reason>");
    out += "</domain:cd>";
  }
  out += "</domain:chkData></resData>";
}

}  // namespace

void append_response(std::string& out, const Command& command, std::span<const Verdict> verdicts) {
  int code = 1000;
  if (command.is_create && !verdicts.empty()) code = verdicts[0].epp_code();
  if (command.fault) code = command.fault->code;
  append(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<epp xmlns=\"", command.spaces.epp,
         "\"><response><result code=\"", code, "\"><msg>", text_of_result(code), "</msg>");
  if (command.fault) {
    append(out, "<extValue><value><undef/></value><reason>", xml::escape(command.fault->cause),
           "</reason></extValue>");
  } else if (code != 1000) {
    // The name comes back once for each reason, so an absurdly long one is cut.
    const std::string name = xml::escape(std::string_view(command.names[0]).substr(0, 1024));
    for (const Reason& reason : verdicts[0].reasons) {
      append(out, "<extValue><value><domain:name xmlns:domain=\"", command.spaces.domain, "\">", name,
             "</domain:name></value><reason>", xml::escape(reason.message), "</reason></extValue>");
    }
  }
  out += "</result>";
  if (!command.fault && !command.is_create) append_check_data(out, command, verdicts);
  out += "<trID>";
  if (!command.client_transaction.empty())
    append(out, "<clTRID>", xml::escape(command.client_transaction), "</clTRID>");
  append_server_transaction(out += "<svTRID>");
  out += "</svTRID></trID></response></epp>\n";
}

}  // namespace idngate::epp
