#include "service/api/verdict_json.hpp"

#include "core/base/unicode.hpp"
#include "service/base/json.hpp"

namespace idngate::api {
namespace {

void append_reason(std::string& out, const Reason& reason) {
  append(out, R"({"code":")", kind_of(reason.code).name, R"(","message":)");
  json::append_string(out, reason.message);
  if (reason.position != 0)
    append(out, R"(,"code_point":"U+)", hex(reason.code_point), R"(","position":)", reason.position);
  if (!reason.rule.empty()) json::append_string(out += R"(,"rule":)", reason.rule);
  out += '}';
}

void append_u_label(std::string& out, const Verdict& verdict) {
  std::array<char, 4 * max_label_length> bytes;
  char* end = bytes.data();
  for (const char32_t code_point : verdict.u_label) end = write_utf8(end, code_point);
  const std::string_view utf8(bytes.data(), end);
  // A valid label has nothing in it to escape.
  if (verdict.passed_protocol) return append(out, R"(,"u_label":")", utf8, '"');
  json::append_string(out += R"(,"u_label":)", utf8);
}

}  // namespace

void append_reasons(std::string& out, const Reasons& reasons) {
  json::append_array(out += R"(,"reasons":)", reasons,
                     [&out](const Reason& reason) { append_reason(out, reason); });
}

// Names and zones are letters, digits, hyphens and dots, which need no escaping.
void open_verdict(std::string& out, const Verdict& verdict, std::string_view revision) {
  append(out, R"({"allowed":)", json::boolean(verdict.allowed()));
  if (!verdict.name.empty()) append(out, R"(,"name":")", verdict.name.view(), '"');
  if (verdict.zone != nullptr) append(out, R"(,"zone":")", verdict.zone->name, '"');
  if (!verdict.name.empty()) append(out, R"(,"a_label":")", verdict.a_label(), '"');
  if (!verdict.u_label.empty()) append_u_label(out, verdict);
  if (verdict.table != nullptr) json::append_string(out += R"(,"tag":)", verdict.tag());
  if (verdict.allowed()) {
    out += R"(,"reasons":[],"epp":{"code":1000,"reason":"Allowed by IDN policy"})";
  } else {
    append_reasons(out, verdict.reasons);
    append(out, R"(,"epp":{"code":)", verdict.epp_code(), R"(,"reason":")",
           kind_of(verdict.reasons[0].code).epp_reason, "\"}");
  }
  if (!verdict.suggestion.empty()) append(out, R"(,"suggestion":")", verdict.suggestion, '"');
  if (verdict.variant_key) append(out, R"(,"variant_key":")", to_text(*verdict.variant_key).view(), '"');
  if (verdict.variant_key || verdict.collisions_checked)
    append(out, R"(,"collisions_checked":)", json::boolean(verdict.collisions_checked));
  append(out, R"(,"revision":")", revision, '"');
}

void append_results(std::string& out, std::span<const Verdict> verdicts, std::string_view revision) {
  constexpr std::size_t usual_size = 400;
  out.reserve(verdicts.size() * usual_size);
  json::append_array(out += R"({"results":)", verdicts, [&](const Verdict& verdict) {
    open_verdict(out, verdict, revision);
    out += '}';
  });
  out += "}\n";
}

void append_variants(std::string& out, const table::VariantList& list) {
  json::append_array(out += R"(,"variants":)", list.variants, [&out](const table::ListedVariant& variant) {
    append(out, R"({"a_label":")", variant.a_label, R"(","u_label":")", to_utf8(variant.u_label),
           R"(","disposition":)", json::string(variant.disposition.name), '}');
  });
  append(out, R"(,"truncated":)", json::boolean(list.end != table::ListEnd::complete));
  if (list.end != table::ListEnd::complete)
    append(out, R"(,"truncated_by":")", list.end == table::ListEnd::limit ? "limit" : "work", '"');
}

}  // namespace idngate::api
