#include "service/guard/plan.hpp"

#include "core/bundle/admission.hpp"
#include "core/bundle/decide.hpp"
#include "core/bundle/variants.hpp"
#include "core/check/bundle.hpp"
#include "core/check/check.hpp"

namespace idngate::guard {
namespace {

using bundle::Change;
using bundle::HeldName;
using bundle::Holder;
using bundle::RegistryNames;
using bundle::RegistryRow;
using bundle::Role;

template <class Value>
void sort_unique(std::vector<Value>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

class Planner {
 public:
  Planner(const Command& command, std::span<const RegistryRow> held, const PolicySet& policies, Moment now)
      : command_(command), frame_(command.epp), held_(held), policies_(policies), names_(held, policies) {
    session_.registrar = command.ids.registrar;
    session_.registrant = command.ids.registrant;
    session_.terms = Terms(now).lifting(command.allow);
    session_.may_name_members = command.is_frame;
  }

  Plan run() {
    if (frame_.is_about_no_domain()) {
      plan_.outcome = epp::run_flow(frame_, session_, names_.apart());
    } else if (command_.action == Action::check) {
      check();
    } else if (command_.action == Action::create) {
      create();
    } else if (command_.action != Action::remove) {
      on_sold_name();
    }
    // After new rules a variant and its name can differ in key, and the names of both keys count.
    for (const HeldName& name : names_.apart().names()) plan_.keys.push_back(key_of(name));
    sort_unique(plan_.zones);
    sort_unique(plan_.keys);
    plan_.locks = !command_.dry_run && command_.action != Action::check && command_.action != Action::show;
    if (!plan_.locks || plan_.outcome.code(frame_.verb) != 1000) {
      plan_.permits.clear();
      plan_.amendment.reset();
    }
    return std::move(plan_);
  }

 private:
  collision::VariantKey key_of(const HeldName& name) const {
    return policies_.find(name.zone)->policy->relation->keys().key_of(bundle::code_points_of(name.label));
  }

  void depend_on(const Zone& zone, collision::VariantKey key) {
    const std::vector<std::string>& set = zone.policy->set_zones;
    plan_.zones.push_back(zone.name);
    plan_.zones.insert(plan_.zones.end(), set.begin(), set.end());
    plan_.keys.push_back(key);
  }

  void depend_on(Verdict& verdict) {
    verdict.variant_key = bundle::stored_key_of(verdict);
    if (verdict.variant_key) depend_on(*verdict.zone, *verdict.variant_key);
  }

  void check() {
    if (command_.is_frame) {
      plan_.outcome = epp::begin_plain_check(frame_, session_, policies_);
    } else {
      for (const std::string& name : frame_.names)
        plan_.outcome.verdicts.push_back(
            check_before_bundles(policies_, {name, frame_.tag, session_.terms.without_notices()}));
    }
    std::vector<HeldName> wanted;
    for (Verdict& verdict : plan_.outcome.verdicts) {
      depend_on(verdict);
      names_.add_oldest_colliding(verdict, wanted);
    }
    const bundle::GivenHoldings bundles = names_.with_bundles_of(wanted);
    for (Verdict& verdict : plan_.outcome.verdicts) finish_check(verdict, command_.ids, bundles);
  }

  bundle::GivenHoldings bundles_for_create() const {
    const Verdict own = check_before_bundles(policies_, epp::request_for_name(frame_, session_));
    std::vector<HeldName> wanted;
    names_.add_oldest_colliding(own, wanted);
    for (const epp::Command::Related& related : frame_.related)
      names_.add_oldest_colliding(check_before_bundles(policies_, {related.name, related.tag, own.terms}),
                                  wanted);
    bundle::GivenHoldings bundles = names_.with_bundles_of(wanted);
    limit_strangers(own, std::nullopt, holder_in(frame_, session_), frame_.variants.size(), bundles);
    return bundles;
  }

  void create() {
    plan_.outcome.fault = misspelled_variant(frame_, policies_);
    if (plan_.outcome.fault) return;
    plan_.outcome = held_.empty() ? create_flow(frame_, session_, names_.apart())
                                  : create_flow(frame_, session_, bundles_for_create());
    for (Verdict& verdict : plan_.outcome.verdicts) depend_on(verdict);

    // Each claim is followed by the variants that go with it.
    const Holder holder = holder_in(frame_, session_);
    for (const Change& change : plan_.outcome.changes) {
      const HeldName& name = change.name;
      if (change.action == bundle::Action::activate)
        plan_.permits.back().variants.push_back({name.name(), key_of(name)});
      if (change.action != bundle::Action::claim) continue;
      Permit& permit = plan_.permits.emplace_back(Permit{{name.name(), key_of(name)}, holder, name.tag});
      if (holder.registrant.empty() && names_.apart().holder_rule(name.zone) == HolderRule::registrar)
        permit.holder.registrant = any_registrant;
    }
    // A name may be sold without a registrant. Nobody can then join it.
    if (!is_refused())
      plan_.outcome.fault = epp::fault_of_registrant(holder.registrant, HolderRule::registrar);
  }

  void refuse(int code, std::string cause) { plan_.outcome = {epp::Fault{code, std::move(cause)}}; }

  bool is_refused() const { return plan_.outcome.code(frame_.verb) != 1000; }

  bool amends() const {
    return !frame_.variants.empty() || !frame_.removed_variants.empty() || !frame_.tag.empty();
  }

  /// Whether a frame gets its answer without a look at the names, and so also while the keys are outdated.
  bool concerns_no_variant() const {
    if (!command_.is_frame) return false;
    return command_.action == Action::transfer ? !frame_.may_move_name()
                                               : !amends() && !frame_.new_registrant;
  }

  void on_sold_name() {
    plan_.outcome.fault = fault_in(frame_, session_, policies_);
    if (is_refused() || concerns_no_variant()) return;
    const std::string& text = frame_.names[0];
    const std::optional<HeldName> named = bundle::parse_sold_name(text, policies_);
    if (!named) return without_policy(text);
    plan_.outcome = look_up_name(frame_, session_, names_.apart()).outcome;
    if (is_refused()) return;

    depend_on(*policies_.find(named->zone), key_of(*named));
    const std::optional<HeldName> name = names_.find_sold(text);
    if (!name) return refuse(2303, "The name is not registered");
    if (command_.action == Action::show) return show(*name);
    if (command_.action == Action::transfer)
      return move(names_, *name, overridden(name->holder, command_.ids));
    update(*name);
  }

  /// The routine passes this if the zone has no keys either.
  void without_policy(const std::string& name) {
    const std::optional<std::string> zone = bundle::zone_of(name);
    if (!zone) return refuse(2005, concat(quote(name), " is no domain name"));
    plan_.zones.push_back(*zone);
    if (!frame_.variants.empty())
      return refuse(2306, concat("Zone ", *zone, " has no policy, and so no variants"));
    if (command_.action == Action::show) plan_.shown.emplace(Shown{});
  }

  void show(const HeldName& name) {
    const bundle::GivenHoldings bundles = names_.with_bundles_of({&name, 1});
    Shown shown{name.name(), bundles.bundle(bundles.find(name.zone, name.label).value().bundle)};
    for (const HeldName& each : shown.bundle) {
      if (each.role != Role::activated && each.id != name.id)
        shown.sold.emplace_back(names_.row_of(each).name);
    }
    for (const HeldName& each : names_.apart().bundle(name.id)) {
      if (each.role == Role::activated) shown.activated.push_back(each.name());
    }
    shown.available = allocatable_variants(shown.bundle[0], policies_);
    keep_available(shown.available, shown.bundle[0], session_.terms, bundles);
    plan_.shown = std::move(shown);
  }

  /// The variants and the tag are judged for the holder that the name has, because they are stored whether or
  /// not the registry goes on to write a new registrant. That move then counts the new variants.
  void update(const HeldName& name) {
    if (!command_.ids.registrar.empty() && command_.ids.registrar != name.holder.registrar)
      return refuse(2201, "Another registrar holds the name");
    std::vector<RegistryRow> rows(held_.begin(), held_.end());
    if (amends()) amend(name, rows);
    if (is_refused() || !frame_.new_registrant) return;

    const Holder to{name.holder.registrar,
                    command_.ids.registrant.empty() ? *frame_.new_registrant : command_.ids.registrant};
    if (std::optional<epp::Fault> fault =
            epp::fault_of_registrant(to.registrant, names_.apart().holder_rule(name.zone))) {
      plan_.outcome = {std::move(fault)};
      return;
    }
    const RegistryNames amended(rows, policies_);
    move(amended, amended.find_sold(name.name()).value(), to);
  }

  /// `rows` become as the table will have them.
  void amend(const HeldName& name, std::vector<RegistryRow>& rows) {
    epp::Command frame = frame_;
    frame.new_registrant.reset();
    epp::Session session = session_;
    session.claims = true;
    const bundle::GivenHoldings bundles = names_.with_bundles_of({&name, 1});
    limit_strangers(check_before_bundles(policies_, {name.name()}), name, name.holder, frame.variants.size(),
                    bundles);
    plan_.outcome = update_flow(frame, session, bundles);
    if (is_refused()) return;

    const std::string_view spelling = names_.row_of(name).name;
    Amendment amendment{{std::string(spelling), key_of(name)}};
    if (!frame.tag.empty()) amendment.tag = plan_.outcome.verdicts.at(0).tag();
    for (const Change& change : plan_.outcome.changes) {
      if (change.action == bundle::Action::activate)
        amendment.added.push_back({change.name.name(), key_of(change.name)});
      if (change.action != bundle::Action::release) continue;
      const RegistryRow& row = names_.row_of(change.name);
      if (row.of != spelling)
        return refuse(2306, concat(quote(change.name.name()), " is not an activated variant of this name"));
      amendment.removed.emplace_back(row.name);
    }

    const Amendment& kept = plan_.amendment.emplace(std::move(amendment));
    std::erase_if(
        rows, [&](const RegistryRow& row) { return row.of == spelling && contains(kept.removed, row.name); });
    for (RegistryRow& row : rows) {
      if (!kept.tag.empty() && (row.name == spelling || row.of == spelling)) row.tag = kept.tag;
    }
    for (const KeyedName& variant : kept.added)
      rows.push_back({variant.name, kept.tag.empty() ? name.tag : kept.tag, name.holder, spelling});
  }

  void move(const RegistryNames& names, const HeldName& name, const Holder& to) {
    if (to == name.holder) return;
    plan_.holder_rule = names.apart().holder_rule(name.zone);
    plan_.permits.push_back({{std::string(names.row_of(name).name), key_of(name)}, to});
    if (have_one_holder(plan_.holder_rule, name.holder, to)) return;

    for (bundle::Move& move : moves_in(names.group_of(name), to, names.apart())) {
      const HeldName other = names.find_sold(move.name).value();
      move.name = names.row_of(other).name;
      plan_.permits.push_back({{move.name, key_of(other)}, overridden(other.holder, move.holder)});
      plan_.moves.push_back(std::move(move));
    }
    if (!plan_.moves.empty() && !command_.together) plan_.outcome = {epp::must_move_together()};
  }

  const Command& command_;
  const epp::Command& frame_;
  const std::span<const RegistryRow> held_;
  const PolicySet& policies_;
  const RegistryNames names_;
  epp::Session session_;
  Plan plan_;
};

}  // namespace

Plan plan_command(const Command& command, std::span<const RegistryRow> held, const PolicySet& policies,
                  Moment now) {
  return Planner(command, held, policies, now).run();
}

bool is_long(const Round& round, const PolicySet& policies, Moment now) {
  const epp::Command& frame = round.command.epp;
  if (round.command.action == Action::show || !frame.related.empty() ||
      round.held.size() + frame.names.size() + frame.variants.size() > bundle::few_names)
    return true;
  return std::ranges::any_of(frame.names, [&](const std::string& name) {
    const Zone* zone = policies.find(std::string_view(name).substr(name.find('.') + 1));
    if (zone != nullptr && !may_activate_variants(*zone->policy)) return false;
    return most_activated_by(check_before_bundles(
               policies, {name, frame.tag, now, false, /*any_table=*/true})) > bundle::few_names;
  });
}

}  // namespace idngate::guard
