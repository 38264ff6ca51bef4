// The registry has rows and no bundles, so the bundles are made here in two steps:
//
//   rows       é of anna,  e of anna,  ê of é,  è of boris
//   step 1     [é, ê]  [e]  [è]      each sold name with its activated variants
//   step 2     [é, ê, e]  [è]        those that move together, under the oldest sold name
#include "core/bundle/decide.hpp"

#include "core/bundle/admission.hpp"
#include "core/bundle/claim.hpp"
#include "core/bundle/given_holdings.hpp"
#include "core/check/bundle.hpp"
#include "core/check/stages.hpp"

namespace idngate::bundle {
namespace {

using Fault = Decision::Fault;

class Decider {
 public:
  Decider(const DecideRequest& request, const PolicySet& policies, Decision& decision)
      : request_(request), policies_(policies), decision_(decision), verdict_(decision.verdict) {}

  void run() {
    std::optional<std::vector<HeldName>> rows = read_rows();
    if (!rows) return;
    const GivenHoldings apart(policies_, std::move(*rows));
    std::optional<HeldName> own;
    if (request_.action == DecideRequest::Action::activate ||
        request_.action == DecideRequest::Action::move) {
      if (const std::optional<HeldName> named = parse_sold_name(request_.name.name, policies_))
        own = apart.find(named->zone, named->label);
      if (!own || own->role == Role::activated)
        return fail(Fault::bad_request, concat(quote(request_.name.name), " is not a sold name in \"held\""));
    }
    if (request_.action == DecideRequest::Action::move) return move(own.value(), apart);
    if (apart.names().empty() || verdict_.zone == nullptr || verdict_.a_label().size() > max_label_length)
      return claim(own, apart);
    if (std::optional<std::vector<HeldName>> names = in_bundles(apart))
      claim(own, GivenHoldings(policies_, std::move(*names)));
  }

 private:
  void fail(Fault fault, std::string cause) {
    decision_.fault = fault;
    decision_.cause = std::move(cause);
  }

  void fail_for_work() {
    fail(Fault::too_large,
         concat(
             "So many names in \"held\" share a key and do not collide that the answer would take more than ",
             max_comparisons, " comparisons"));
  }

  /// Step 1.
  std::optional<std::vector<HeldName>> read_rows() {
    std::vector<HeldName> names;
    std::unordered_map<std::string, std::size_t> sold;
    for (const RegistryRow& row : request_.held) {
      if (!contains(row.name, '.') || !is_valid(row.holder)) {
        fail(
            Fault::bad_request,
            concat("The row of ", quote(row.name),
                   " in \"held\" needs a full name and a registrar, and each id must be ", holder_id_demand));
        return std::nullopt;
      }
      std::optional<HeldName> name = parse_sold_name(row.name, policies_);
      if (!name) continue;
      name->tag = row.tag;
      name->holder = row.holder;
      name->id = name->bundle = std::ssize(names) + 1;
      if (!row.of.empty()) {
        name->role = Role::activated;
        missing_parents_.emplace(name->id, row.of);
      } else if (const auto [first, is_new] = sold.try_emplace(name->name(), names.size());
                 !is_new && names[first->second].holder == row.holder) {
        continue;
      }
      names.push_back(std::move(*name));
    }

    std::erase_if(missing_parents_, [&](const auto& variant) {
      HeldName& name = names[static_cast<std::size_t>(variant.first - 1)];
      const auto parent = sold.find(parse_sold_name(variant.second, policies_).value_or(HeldName()).name());
      // Without its name nobody can tell what may join it, which is also so for a prepared bundle.
      name.is_prepared = parent == sold.end();
      if (name.is_prepared) return false;
      name.bundle = names[parent->second].id;
      name.holder = names[parent->second].holder;
      return true;
    });
    return names;
  }

  /// Step 2, for the names with the request's key. No other can matter.
  std::optional<std::vector<HeldName>> in_bundles(const GivenHoldings& apart) {
    std::vector<HeldName> names = apart.names();
    MovingGroups groups(apart, max_comparisons);
    for (const HeldName& first : apart.neighbours(*verdict_.zone, code_points_of(verdict_.a_label()))) {
      std::vector<HeldName> group = groups.take_group_of(first);
      std::erase_if(group, [](const HeldName& name) { return name.is_prepared; });
      if (group.empty()) continue;
      const Position input =
          std::ranges::min(group, {}, [](const HeldName& name) { return std::pair(name.role, name.id); }).id;
      for (const HeldName& each : group) {
        HeldName& name = names[static_cast<std::size_t>(each.id - 1)];
        name.bundle = input;
        if (name.id != input) name.role = std::max(name.role, Role::member);
      }
    }
    if (!groups.is_exhausted()) return names;
    fail_for_work();
    return std::nullopt;
  }

  /// Each variant is compared with each name that has the key and is not in the bundle.
  bool has_too_many_strangers(const std::optional<HeldName>& own, const Holder& holder,
                              const GivenHoldings& held) const {
    if (held.names().size() <= few_names || !verdict_.passed_protocol) return false;
    Verdict trial = verdict_;
    const std::optional<HeldName> joined =
        own ? held.find(own->zone, own->label) : admit(trial, holder, held);
    std::vector<HeldName> strangers = held.neighbours(*verdict_.zone, code_points_of(verdict_.a_label()));
    std::erase_if(strangers, [&](const HeldName& name) { return joined && name.bundle == joined->bundle; });
    const double activated = joined || !trial.allowed()
                                 ? 0
                                 : std::min<double>(most_activated_by(trial), trial.policy().max_activated);
    return (activated + request_.activate.size()) * strangers.size() > max_comparisons;
  }

  void claim(const std::optional<HeldName>& own, const GivenHoldings& held) {
    const Holder holder = overridden(
        own ? own->holder : Holder{std::string(unnamed_id), std::string(unnamed_id)}, request_.holder);
    if (has_too_many_strangers(own, holder, held)) return fail_for_work();

    const ClaimRequest request{
        request_.name, holder, {.activated = request_.activate}, /*may_repeat=*/own.has_value()};
    const Changes changes = plan_claim(request, verdict_, held);
    if (changes.empty()) return;
    for (const HeldName& name : held.bundle(changes[0].name.bundle)) {
      if (name.name() != verdict_.name.view()) decision_.bundle.push_back(name.name());
    }
    for (const Change& change : changes) {
      if (change.action == Action::activate) decision_.activate.push_back(change.name.name());
    }
  }

  void move(const HeldName& name, const GivenHoldings& apart) {
    if (!is_complete(apart.holder_rule(name.zone), request_.holder))
      return fail(
          Fault::bad_request,
          "A move needs the new registrar, and the new registrant unless variants.holder is registrar");
    MovingGroups groups(apart, max_comparisons);
    const std::vector<HeldName> group = groups.take_group_of(name);
    if (groups.is_exhausted()) return fail_for_work();
    for (const HeldName& each : group) {
      if (each.is_prepared)
        return fail(Fault::bad_request,
                    concat("\"held\" lacks ", quote(missing_parents_.at(each.id)),
                           ", which must move too, because ", each.name(), " is its variant"));
    }
    decision_.moves = moves_in(group, request_.holder, apart);
  }

  const DecideRequest& request_;
  const PolicySet& policies_;
  Decision& decision_;
  Verdict& verdict_;
  std::map<Position, std::string_view> missing_parents_;  ///< By the ids of activated variants.
};

}  // namespace

void decide(const DecideRequest& request, const PolicySet& policies, Decision& decision) {
  Verdict& verdict = decision.verdict;
  if (verdict.zone != nullptr && request.fingerprint != verdict.policy().fingerprint) {
    decision.fault = Fault::other_fingerprint;
    decision.cause =
        concat("The keys of zone ", verdict.zone->name, " were made under other rules than it has now");
  } else if (request.held.size() > max_registry_rows) {
    decision.fault = Fault::too_large;
    decision.cause = concat("\"held\" has at most ", max_registry_rows, " names");
  } else {
    if (verdict.passed_protocol && !verdict.variant_key)
      verdict.variant_key = verdict.policy().relation->keys().key_of(verdict.u_label);
    Decider(request, policies, decision).run();
  }
}

bool is_long_decision(const DecideRequest& request, const Verdict& verdict) {
  return request.held.size() + request.activate.size() > few_names || most_activated_by(verdict) > few_names;
}

std::optional<HeldName> parse_sold_name(std::string_view name, const PolicySet& policies) {
  Verdict verdict;
  check_name(policies, {.name = name, .convert = true}, verdict);
  if (verdict.zone == nullptr) return std::nullopt;
  const std::string label =
      verdict.name.empty() ? lower_case(name.substr(0, name.find('.'))) : std::string(verdict.a_label());
  return HeldName{.zone = verdict.zone->name, .label = label.substr(0, max_label_length)};
}

}  // namespace idngate::bundle
