#include "core/bundle/import.hpp"

#include "core/bundle/admission.hpp"
#include "core/bundle/claim.hpp"
#include "core/bundle/conflicts.hpp"
#include "core/check/check.hpp"

namespace idngate::bundle {
namespace {

using input::Record;
using Status = ImportResult::Status;

std::string first_reason(const Verdict& verdict) {
  return concat(kind_of(verdict.reasons[0].code).name, ": ", verdict.reasons[0].message);
}

/// Empty if the name is refused only for colliding, or not at all.
std::string refusal_by_policy(const Verdict& verdict) {
  return verdict.allowed() || verdict.has(ReasonCode::variant_taken) ? "" : first_reason(verdict);
}

std::string collision_with(const HeldName& rival) {
  return concat("variant_taken: It collides with ", rival.name());
}

/// Why a record cannot be held, whatever the options.
std::string unfit_for_store(const Record& record, const Verdict& verdict) {
  if (verdict.name.empty() || verdict.has(ReasonCode::bad_name) ||
      verdict.a_label().size() > max_label_length || (verdict.zone == nullptr && !record.is_exported))
    return first_reason(verdict);
  if (!record.is_sold() && !record.is_exported) return {};
  const bool may_lack_registrant = record.is_exported || verdict.policy().holder == HolderRule::registrar;
  if (record.registrant.empty() && !may_lack_registrant)
    return "it has no registrant; name their column with --registrant-column, or set variants.holder to "
           "registrar";
  if (!is_valid(Holder{record.registrar, record.registrant}))
    return concat("registrar and registrant must each be ", holder_id_demand);
  if (!record.is_exported) return {};
  const bool fits = record.role && contains(record.parent, '.') &&
                    (record.role == Role::input) == equal_ignoring_case(record.parent, verdict.name);
  return fits ? "" : "bundle and role are not as 'bundles export' writes them";
}

HeldName as_given(const Record& record, const Verdict& verdict) {
  return {.zone = std::string(verdict.zone_name()),
          .label = std::string(verdict.a_label()),
          .tag = is_ascii(record.tag) && is_valid_holder_id(record.tag) ? record.tag : "",
          .holder = {record.registrar, record.registrant}};
}

HeldName as_checked(const Record& record, const Verdict& verdict) {
  HeldName name = as_given(record, verdict);
  if (verdict.table != nullptr) name.tag = verdict.tag();
  return name;
}

}  // namespace

ImportResult Import::plan(const Record& record, Verdict& verdict, Attempt attempt, Draft& draft) {
  if (std::string fault = unfit_for_store(record, verdict); !fault.empty())
    return {Status::refused, std::move(fault)};
  const Holdings& nearby = growing_.begin_row(verdict, draft);
  const std::optional<HeldName> held = draft.find(verdict.zone_name(), verdict.a_label());
  ImportResult result =
      held ? plan_held(record, verdict, *held, draft) : plan_new(record, verdict, attempt, {draft, nearby});
  growing_.end_row(draft);
  return result;
}

/// For a name that the store has already. Only an activated variant gives way to the record.
ImportResult Import::plan_held(const Record& record, Verdict& verdict, const HeldName& held, Draft& draft) {
  if (!record.is_sold() && !record.is_exported) return {Status::unchanged};
  const Holder listed{record.registrar, record.registrant};
  if (held.role != Role::activated || !record.is_sold()) {
    if (overridden(held.holder, listed) != held.holder)
      return {Status::colliding, "name_taken: The name has another holder"};
    if (record.is_exported && held.role == Role::input) restored_.insert(held.bundle);
    return {Status::unchanged};
  }

  // A sold name outranks an activation, which would be freed along with its input label.
  if (have_one_holder(draft.holder_rule(held.zone), held.holder, listed)) {
    HeldName member = held;
    member.role = Role::member;
    member.holder = listed;
    if (verdict.passed_policy && !record.tag.empty()) member.tag = verdict.tag();
    draft.adopt({{Action::claim, std::move(member)}});
    return {Status::imported};
  }
  Draft trial(static_cast<const Holdings&>(draft));
  trial.add({Action::release, held});
  ImportResult result = plan_new(record, verdict, Attempt::last, {trial, trial});
  if (result.is_held()) draft.adopt(std::move(trial).changes());
  return result;
}

/// A record that names its original joins that name's bundle. The original may come later in the file, so an
/// early attempt waits for it.
ImportResult Import::plan_new(const Record& record, Verdict& verdict, Attempt attempt, Target target) {
  if (record.is_exported) return restore(record, verdict, attempt, target);
  if (record.role == Role::input || record.parent.empty()) return claim(record, verdict, target);
  const Verdict named = check_before_bundles(policies_, {.name = record.parent, .convert = true});
  if (named.name.view() == verdict.name.view() && record.is_sold()) return claim(record, verdict, target);
  const std::optional<HeldName> original = target.draft.find(named.zone_name(), named.a_label());
  if (!original && attempt == Attempt::early) return {Status::waiting};
  const Holder listed{record.registrar, record.registrant};
  if (original && (!record.is_sold() || have_one_holder(verdict.policy().holder, original->holder, listed)))
    return join(record, verdict, *original, target);
  if (!record.is_sold()) return {Status::refused, "its originalName is not in the store"};
  return claim(record, verdict, target);
}

/// Tries an ordinary claim, which activates no variant that the list has as a domain. If that is refused, the
/// options say whether the name is kept all the same.
ImportResult Import::claim(const Record& record, Verdict& verdict, Target target) {
  if (Changes changes = plan_new_claim(verdict, {record.registrar, record.registrant}, target.nearby);
      !changes.empty()) {
    if (changes.size() > 1) {
      if (!listed_) listed_.emplace(list_, options_.check, policies_);
      const HeldName input = changes[0].name;
      std::erase_if(changes, [&](const Change& change) {
        return change.action == Action::activate && listed_->outranks(change.name, input);
      });
    }
    growing_.adopt(std::move(changes), target.draft);
    return {Status::imported};
  }
  HeldName name = as_checked(record, verdict);
  const std::vector<HeldName> rivals = rivals_of(name, target.nearby);
  const auto is_of_one_own_bundle = [&](const HeldName& rival) {
    return rival.bundle == rivals[0].bundle &&
           have_one_holder(verdict.policy().holder, rival.holder, name.holder);
  };
  if (!rivals.empty() && std::ranges::all_of(rivals, is_of_one_own_bundle)) {
    name.role = Role::member;
    name.bundle = rivals[0].bundle;
  }
  return keep(std::move(name), refusal_by_policy(verdict), rivals, target);
}

/// The deposit says that the two belong together, whether today's tables make them variants or not.
ImportResult Import::join(const Record& record, Verdict& verdict, const HeldName& original,
                          Target target) const {
  HeldName name = as_checked(record, verdict);
  name.bundle = original.bundle;
  name.role = record.is_sold() ? Role::member : Role::activated;
  if (!record.is_sold()) name.holder = original.holder;
  if (name.tag.empty() && (!record.is_sold() || !verdict.passed_policy)) name.tag = original.tag;
  // A variant may leave its table's repertoire. One that is in the DNS need only be a valid name.
  admit(verdict, name.holder, target.nearby);
  std::string refusal = !record.is_sold() && verdict.passed_protocol ? "" : refusal_by_policy(verdict);
  const std::vector<HeldName> rivals = rivals_of(name, target.nearby);
  return keep(std::move(name), std::move(refusal), rivals, target);
}

/// Holds a name that no claim would have given, if the options say so.
ImportResult Import::keep(HeldName name, std::string refusal, const std::vector<HeldName>& rivals,
                          Target target) const {
  const bool is_refused = !refusal.empty();
  ImportResult result{Status::kept, std::move(refusal)};
  if (!rivals.empty()) append(result.cause, is_refused ? "; " : "", collision_with(rivals[0]));
  if (result.cause.empty()) result.status = Status::imported;
  if (!rivals.empty() && !options_.keep_colliding) result.status = Status::colliding;
  if (is_refused && !options_.keep_refused) result.status = Status::refused;
  const Action action = name.role == Role::activated ? Action::activate : Action::claim;
  if (result.is_held()) growing_.adopt({{action, std::move(name)}}, target.draft);
  return result;
}

/// An export is restored whatever today's policy says of it, with the conflicts that it had in itself. It
/// gets no such leave against names that the store holds besides.
ImportResult Import::restore(const Record& record, const Verdict& verdict, Attempt attempt, Target target) {
  HeldName name = as_given(record, verdict);
  name.role = record.role.value();
  if (verdict.zone == nullptr && options_.zones_in_use.contains(name.zone) && !options_.keep_colliding)
    return {Status::refused, concat("the store has names in ", name.zone,
                                    ", and these policies cannot tell what collides there; give --policies")};

  if (name.role != Role::input) {
    const std::string input_name = lower_case(record.parent);
    const std::size_t dot = input_name.find('.');
    const std::optional<HeldName> input =
        target.draft.find(input_name.substr(dot + 1), input_name.substr(0, dot));
    if (!input && attempt == Attempt::early) return {Status::waiting};
    if (!input) return {Status::refused, "its bundle's input label is not in the store"};
    const bool registrant_may_differ =
        restored_.contains(input->bundle) || target.draft.holder_rule(name.zone) == HolderRule::registrar;
    if (input->holder.registrar != name.holder.registrar ||
        (input->holder != name.holder && !registrant_may_differ))
      return {Status::colliding, "variant_taken: Its bundle's input label has another holder"};
    name.bundle = input->bundle;
  }

  ImportResult result;
  for (const HeldName& rival : rivals_of(name, target.nearby)) {
    if (!restored_.contains(rival.bundle) && !options_.keep_colliding)
      return {Status::colliding, collision_with(rival)};
    if (result.cause.empty()) result = {Status::kept, collision_with(rival)};
  }
  if (name.role == Role::input) restored_.insert(target.draft.position() + 1);
  const Action action = name.role == Role::activated ? Action::activate : Action::claim;
  growing_.adopt({{action, std::move(name)}}, target.draft);
  return result;
}

}  // namespace idngate::bundle
