#include "core/collision/relation.hpp"

#include <set>

#include "core/base/digest.hpp"
#include "core/collision/digest.hpp"
#include "core/idna/properties.hpp"
#include "core/table/variants/graph.hpp"

namespace idngate::collision {
namespace {

template <class Predicate>
std::vector<const Source*> sources_where(const std::vector<Source>& sources, Predicate is_wanted) {
  std::vector<const Source*> wanted;
  for (const Source& source : sources) {
    if (is_wanted(source)) wanted.push_back(&source);
  }
  return wanted;
}

void add_equations(const CanonicalForms& forms, std::vector<Equation>& pairs) {
  for (const auto& [text, form] : forms.all()) {
    if (text != form) pairs.emplace_back(text, form);
  }
}

bool may_be_recomposed(std::u32string_view label) {
  return idna::Traits::of(label).has(idna::Traits::decomposes | idna::Traits::reorders);
}

}  // namespace

Relation::Relation(std::vector<Source> sources, IdnaVersion version, Scope scope,
                   std::vector<std::shared_ptr<const CanonicalForms>> canonical)
    : sources_(std::move(sources)),
      canonical_(std::move(canonical)),
      version_(version),
      scope_(scope),
      mappings_(sources_where(sources_, [](const Source&) { return true; }), version),
      lent_mappings_(sources_where(sources_,
                                   [scope](const Source& source) {
                                     return scope == Scope::table && !source.is_offered;
                                   }),
                     version),
      keys_(equations(), version) {
  std::set<std::string> parts = {digest_of_mappings(scope == Scope::zone ? mappings_ : lent_mappings_)};
  if (version == IdnaVersion::idna2003 && !mappings_.all().empty()) parts.emplace("recomposed");
  for (const Source& source : sources_) {
    const std::string variants = scope == Scope::table && source.is_offered ? digest_of_variants(source) : "";
    if (!variants.empty()) parts.insert(concat(lower_case(source.name), '=', variants));
  }
  for (const auto& forms : canonical_) {
    std::string lines;
    for (const auto& [text, form] : forms->all()) append(lines, notation(text), '>', notation(form), '\n');
    parts.insert(concat("canonical:", digest_of(lines)));
  }
  digest_ = digest_of(join(parts, " "));
}

std::vector<Equation> Relation::equations() const {
  std::vector<Equation> pairs;
  pairs.reserve(mappings_.all().size());
  for (const Mapping& mapping : mappings_.all()) pairs.emplace_back(mapping.from, mapping.to);
  for (const auto& forms : canonical_) add_equations(*forms, pairs);
  return pairs;
}

std::vector<Equation> Relation::equations_beyond(const Relation& other) const {
  if (version_ != other.version_) return equations();
  std::vector<Equation> pairs;
  for (const Mapping* mapping :
       mappings_missing_in(other.scope_ == Scope::zone ? other.mappings_ : other.lent_mappings_, mappings_))
    pairs.emplace_back(mapping->from, mapping->to);
  for (const auto& forms : canonical_) {
    if (std::ranges::none_of(other.canonical_, [&](const auto& each) { return each->all() == forms->all(); }))
      add_equations(*forms, pairs);
  }
  return pairs;
}

std::vector<PiecePair> Relation::explain(const Party& one, const Party& other) const {
  std::vector<PiecePair> pieces;
  find(one, other, &pieces);
  return pieces;
}

bool Relation::find(const Party& one, const Party& other, std::vector<PiecePair>* pieces) const {
  if (one.label == other.label || keys_.key_of(one.label) != keys_.key_of(other.label)) return false;
  if (align(scope_ == Scope::zone ? mappings_ : lent_mappings_, one.label, other.label, pieces)) return true;

  for (const auto& forms : canonical_) {
    if (forms->form_of(one.label) != forms->form_of(other.label)) continue;
    if (pieces != nullptr)
      pieces->push_back({{0, one.label.size()}, {0, other.label.size()}, &forms->source()});
    return true;
  }
  // Under IDNA2003, ToASCII composes a variant across its pieces, so a variant may not align.
  if (scope_ == Scope::zone && (version_ != IdnaVersion::idna2003 ||
                                !(may_be_recomposed(one.label) || may_be_recomposed(other.label))))
    return false;
  const Source* forward = deriving_source(one, other.label);
  const Source* source = forward != nullptr ? forward : deriving_source(other, one.label);
  if (source == nullptr) return false;
  if (pieces != nullptr && !align(Mappings({&source, 1}, version_), one.label, other.label, pieces))
    pieces->push_back({{0, one.label.size()}, {0, other.label.size()}, source, forward == nullptr});
  return true;
}

const Source* Relation::deriving_source(const Party& origin, std::u32string_view variant) const {
  const Party::Tables tables = scope_ == Scope::zone ? Party::Tables::all : origin.tables;
  for (const Source& source : sources_) {
    const table::Table& table = *source.table;
    if (!source.is_offered || (tables == Party::Tables::own && &table != origin.table) ||
        (tables == Party::Tables::all_willing && !table.judge(origin.label).is_eligible()))
      continue;
    if (table::VariantGraph(table, source.settings, origin.label).disposition_of(variant)) return &source;
  }
  return nullptr;
}

}  // namespace idngate::collision
