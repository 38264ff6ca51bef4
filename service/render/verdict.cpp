#include "service/render/verdict.hpp"

#include <set>

#include "core/base/unicode.hpp"
#include "core/check/check.hpp"
#include "core/check/collides.hpp"
#include "core/idna/punycode.hpp"
#include "core/review/timeline.hpp"

namespace idngate::render {
namespace {

using json::Plain;

void u_label(json::Writer& out, const Verdict& verdict) {
  verdict.passed_protocol ? out.field("u_label", json::PlainCodePoints{verdict.u_label})
                          : out.field("u_label", to_utf8(verdict.u_label));
}

void pieces(json::Writer& out, const Verdict& name, const Verdict& other) {
  std::vector<collision::PiecePair> pairs;
  for (const collision::PiecePair& pair : name.policy().relation->explain(party_of(name), party_of(other))) {
    if (pairs.empty() || pairs.back().source != nullptr || pair.source != nullptr) pairs.push_back(pair);
    pairs.back().one.end = pair.one.end;
    pairs.back().other.end = pair.other.end;
  }
  const std::u32string_view label = name.u_label;
  const std::u32string_view other_label = other.u_label;
  if (label == other_label) pairs.push_back({{0, label.size()}, {0, label.size()}});
  out.key("pieces").objects(pairs, [&](const collision::PiecePair& pair) {
    const std::u32string_view one = label.substr(pair.one.begin, pair.one.end - pair.one.begin);
    const std::u32string_view two = other_label.substr(pair.other.begin, pair.other.end - pair.other.begin);
    out.field("name", to_utf8(one));
    out.field("other", to_utf8(two));
    if (pair.source == nullptr) return;
    out.key("mapping").object([&] {
      out.field("from", notation(pair.is_reversed ? two : one));
      out.field("to", notation(pair.is_reversed ? one : two));
      out.field("table", pair.source->name);
    });
  });
}

/// Each label of a list that the verdict names, with its Unicode form.
void listed_labels(json::Writer& out, const Verdict& verdict) {
  std::set<std::string_view> labels;
  for (const Flag& flag : verdict.flags) labels.insert(flag.label);
  for (const lists::Claim& claim : verdict.claims) labels.insert(claim.label);
  out.key("listed_labels").object([&] {
    for (const std::string_view label : labels) out.any_key(label).value(idna::in_unicode(label));
  });
}

}  // namespace

void reasons(json::Writer& out, const Reasons& reasons, std::string_view key) {
  out.key(key).objects(reasons, [&out](const Reason& reason) {
    out.field("code", Plain{kind_of(reason.code).name});
    out.field("message", reason.message);
    if (reason.position != 0) {
      out.field("code_point", Plain{notation(reason.code_point)});
      out.field("position", reason.position);
    }
    if (!reason.rule.empty()) out.field("rule", reason.rule);
    if (!reason.list) return;
    out.field("list", reason.list->name);
    out.field("label", reason.list->label);
    if (!reason.list->value.empty()) out.field("value", reason.list->value);
  });
}

void claims(json::Writer& out, std::span<const lists::Claim> claims) {
  out.key("claims").objects(claims, [&](const lists::Claim& claim) {
    out.field("label", claim.label);
    out.field("key", claim.lookup_key);
    if (claim.validator != lists::tmch) out.field("validator", claim.validator);
  });
}

void verdict(json::Writer& out, const Verdict& verdict, std::string_view revision) {
  out.field("allowed", verdict.allowed());
  if (!verdict.name.empty()) out.field("name", Plain{verdict.name});
  if (verdict.zone != nullptr) out.field("zone", Plain{verdict.zone->name});
  if (!verdict.name.empty()) out.field("a_label", Plain{verdict.a_label()});
  if (!verdict.u_label.empty()) u_label(out, verdict);
  if (verdict.table != nullptr) out.field("tag", verdict.tag());
  reasons(out, verdict.reasons);
  out.key("epp").object([&] {
    out.field("code", verdict.epp_code());
    verdict.has_own_epp_reason() ? out.field("reason", verdict.epp_reason())
                                 : out.field("reason", Plain{verdict.epp_reason()});
  });
  if (!verdict.flags.empty()) {
    out.key("flags").objects(verdict.flags, [&](const Flag& flag) {
      out.field("list", flag.list);
      out.field("label", flag.label);
      if (!flag.value.empty()) out.field("value", flag.value);
    });
  }
  if (!verdict.claims.empty()) claims(out, verdict.claims);
  if (!verdict.suggestion.empty()) out.field("suggestion", Plain{verdict.suggestion});
  if (verdict.variant_key) out.field("variant_key", Plain{to_text(*verdict.variant_key)});
  if (verdict.variant_key || verdict.collisions_checked)
    out.field("collisions_checked", verdict.collisions_checked);
  out.field("revision", Plain{revision});
}

void results(json::Writer& out, std::span<const Verdict> verdicts, std::string_view revision) {
  out.key("results").objects(verdicts, [&](const Verdict& each) { verdict(out, each, revision); });
}

void variants(json::Writer& out, const table::VariantList& list) {
  out.key("variants").objects(list.variants, [&out](const table::ListedVariant& variant) {
    out.field("a_label", Plain{variant.a_label});
    out.field("u_label", json::PlainCodePoints{variant.u_label});
    out.field("disposition", variant.disposition.name);
  });
  out.field("truncated", list.end != table::ListEnd::complete);
  if (list.end != table::ListEnd::complete)
    out.field("truncated_by", list.end == table::ListEnd::limit ? "limit" : "work");
}

void comparison(json::Writer& out, const Verdict& name, const Verdict& other) {
  const auto disposition = compare(name, other);
  out.field("variant", disposition.has_value());
  if (disposition) out.field("disposition", disposition->name);
  const bool is_collision = collides(name, other);
  out.field("collides", is_collision);
  if (is_collision) pieces(out, name, other);
  if (!name.passed_policy) reasons(out, name.reasons);
  if (!other.passed_protocol) reasons(out, other.reasons, "other_reasons");
}

void explanation(json::Writer& out, const Verdict& verdict, const PolicySet& policies,
                 const CheckRequest& request) {
  out.key("characters").objects(verdict.u_label, [&out](char32_t c) {
    out.field("character", to_utf8({&c, 1}));
    out.field("code_point", notation(c));
    out.field("name", character_name(c));
    out.field("script", script_name(c));
  });
  std::vector<Verdict> by_tag = verdicts_by_tag(policies, request);
  const auto write_tag = [&out](const Verdict& each) { out.value(each.tag()); };
  out.key("tags").array(by_tag, write_tag);
  std::erase_if(by_tag, [](const Verdict& each) { return each.has(ReasonCode::reserved); });
  out.key("unreserved_tags").array(by_tag, write_tag);
  listed_labels(out, verdict);
  out.field("at", to_rfc3339(verdict.terms.at));
  if (const std::optional<Verdict> later = review::next_change(policies, request)) {
    out.key("next_change").object([&] {
      out.field("at", to_rfc3339(later->terms.at));
      render::verdict(out, *later, policies.revision());
    });
  }
  constexpr std::size_t sample_size = 50;
  out.key("dispositions").objects(dispositions_in(verdict), [&](std::string_view disposition) {
    out.field("disposition", disposition);
    variants(out, variants_of(verdict, sample_size, disposition));
  });
}

}  // namespace idngate::render
