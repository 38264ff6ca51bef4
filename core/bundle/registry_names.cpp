// The registry has rows and no bundles, so the bundles are made here in two steps:
//
//   rows              é of anna,  e of anna,  ê of é,  è of boris
//   apart             [é, ê]  [e]  [è]      each sold name with its activated variants
//   the bundle of e   [é, ê, e]  [è]        those that move together, under the oldest sold name
#include "core/bundle/registry_names.hpp"

#include "core/bundle/admission.hpp"
#include "core/check/bundle.hpp"
#include "core/check/stages.hpp"
#include "core/idna/mapping.hpp"

namespace idngate::bundle {
namespace {

[[noreturn]] void refuse_work() {
  throw RegistryError(
      RegistryError::Kind::too_large,
      concat("So many names in \"held\" share a key and do not collide that the answer would take more than ",
             max_comparisons, " comparisons"));
}

}  // namespace

RegistryNames::RegistryNames(std::span<const RegistryRow> rows, const PolicySet& policies)
    : apart_(policies, read(rows, policies)) {}

std::vector<HeldName> RegistryNames::read(std::span<const RegistryRow> rows, const PolicySet& policies) {
  if (rows.size() > max_registry_rows)
    throw RegistryError(RegistryError::Kind::too_large,
                        concat("\"held\" has at most ", max_registry_rows, " names"));
  std::vector<HeldName> names;
  std::unordered_map<std::string, std::size_t> sold;
  for (const RegistryRow& row : rows) {
    std::optional<HeldName> name = parse_sold_name(row.name, policies);
    // A name of another zone does no harm. One whose zone cannot be told may be of this one.
    if (!is_valid(row.holder) || (!name && !zone_of(row.name)))
      throw RegistryError(
          RegistryError::Kind::bad_request,
          concat("The row of ", quote(row.name),
                 " in \"held\" needs a full name and a registrar, and each id must be ", holder_id_demand));
    if (!name) continue;
    name->tag = row.tag;
    name->holder = row.holder;
    name->id = name->bundle = std::ssize(names) + 1;
    if (!row.of.empty()) {
      name->role = Role::activated;
    } else if (const auto [first, is_new] = sold.try_emplace(name->name(), names.size());
               !is_new && names[first->second].holder == row.holder) {
      continue;
    }
    names.push_back(std::move(*name));
    rows_.push_back(&row);
  }

  for (HeldName& name : names) {
    if (name.role != Role::activated) continue;
    const auto parent = sold.find(parse_sold_name(row_of(name).of, policies).value_or(HeldName()).name());
    name.lacks_sold_name = parent == sold.end();
    if (name.lacks_sold_name) continue;
    name.bundle = names[parent->second].id;
    name.holder = names[parent->second].holder;
  }
  return names;
}

std::optional<HeldName> RegistryNames::find_sold(std::string_view name) const {
  std::optional<HeldName> found = parse_sold_name(name, apart_.policies());
  if (found) found = apart_.find(found->zone, found->label);
  return found && found->role != Role::activated ? found : std::nullopt;
}

std::vector<HeldName> RegistryNames::group_of(const HeldName& name) const {
  MovingGroups groups(apart_, max_comparisons);
  std::vector<HeldName> group = groups.take_group_of(name);
  if (groups.is_exhausted()) refuse_work();
  return group;
}

void RegistryNames::add_oldest_colliding(const Verdict& verdict, std::vector<HeldName>& names) const {
  if (!verdict.passed_protocol) return;
  const std::vector<HeldName> neighbours = apart_.neighbours(*verdict.zone, verdict.u_label);
  // A variant outside every repertoire is compared without a table.
  for (const collision::Party& party : {party_of(verdict), collision::Party{verdict.u_label}}) {
    const auto oldest = std::ranges::find_if(
        neighbours, [&](const HeldName& held) { return apart_.collides(held, *verdict.zone, party); });
    if (oldest != neighbours.end()) names.push_back(*oldest);
    if (verdict.policy().scope == collision::Scope::zone) break;
  }
}

GivenHoldings RegistryNames::with_bundles_of(std::span<const HeldName> wanted) const {
  std::vector<HeldName> names = apart_.names();
  MovingGroups groups(apart_, max_comparisons);
  for (const HeldName& first : wanted) {
    std::vector<HeldName> group = groups.take_group_of(first);
    std::erase_if(group, [](const HeldName& name) { return name.lacks_sold_name; });
    if (group.empty()) continue;
    const Position input =
        std::ranges::min(group, {}, [](const HeldName& name) { return std::pair(name.role, name.id); }).id;
    for (const HeldName& each : group) {
      HeldName& name = names[static_cast<std::size_t>(each.id - 1)];
      name.bundle = input;
      if (name.id != input) name.role = std::max(name.role, Role::member);
    }
  }
  if (groups.is_exhausted()) refuse_work();
  return {apart_.policies(), std::move(names)};
}

void limit_strangers(const Verdict& verdict, const std::optional<HeldName>& own, const Holder& holder,
                     std::size_t wanted_variants, const GivenHoldings& held) {
  if (held.names().size() <= few_names || !verdict.passed_protocol) return;
  Verdict trial = verdict;
  const std::optional<HeldName> joined = own ? held.find(own->zone, own->label) : admit(trial, holder, held);
  std::vector<HeldName> strangers = held.neighbours(*verdict.zone, code_points_of(verdict.a_label()));
  std::erase_if(strangers, [&](const HeldName& name) { return joined && name.bundle == joined->bundle; });
  const double activated = joined || !trial.allowed()
                               ? 0
                               : std::min<double>(most_activated_by(trial), trial.policy().max_activated);
  if ((activated + wanted_variants) * strangers.size() > max_comparisons) refuse_work();
}

std::optional<HeldName> parse_sold_name(std::string_view name, const PolicySet& policies) {
  Verdict verdict;
  check_name(policies, {.name = name, .convert = true}, verdict);
  if (verdict.zone == nullptr) return std::nullopt;
  const std::string label =
      verdict.name.empty() ? lower_case(name.substr(0, name.find('.'))) : std::string(verdict.a_label());
  return HeldName{.zone = verdict.zone->name, .label = label.substr(0, max_label_length)};
}

std::optional<std::string> zone_of(std::string_view name) {
  const std::u32string tidy = idna::tidy_typed_name(name);
  const std::size_t dot = tidy.find(U'.');
  if (dot == 0 || dot == std::u32string::npos) return std::nullopt;
  const std::u32string_view zone = std::u32string_view(tidy).substr(dot + 1);
  const std::optional<std::string> ace = idna::to_valid_ace_name(IdnaVersion::idna2008, zone);
  return ace ? ace : idna::to_valid_ace_name(IdnaVersion::idna2003, zone);
}

}  // namespace idngate::bundle
