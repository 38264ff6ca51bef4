#include "core/policy/zone_sets.hpp"

#include <set>

#include "core/base/digest.hpp"
#include "core/collision/confusables.hpp"

namespace idngate {
namespace {

using Members = std::vector<const PolicyDraft*>;
using table::VariantMode;

bool can_work_together(const Members& members, Diagnostics& diagnostics) {
  const Policy& first = *members.front()->policy;
  const std::size_t errors_before = diagnostics.error_count();
  for (const PolicyDraft* member : members) {
    const Policy& policy = *member->policy;
    const auto require_same = [&](std::string_view key, std::string_view own, std::string_view other) {
      if (own == other) return;
      FileReport(diagnostics, policy.file)
          .error(0, concat("the zones of the set ", quote(policy.set), " must agree on ", key, ", which is ",
                           own, " here and ", other, " in ", first.file));
    };
    require_same("idna", word_for(policy.idna(), idna_words), word_for(first.idna(), idna_words));
    require_same("variants.holder", word_for(policy.holder, holder_words),
                 word_for(first.holder, holder_words));
    require_same("variants.scope", word_for(policy.scope, scope_words), word_for(first.scope, scope_words));
  }
  return diagnostics.error_count() == errors_before;
}

void add_sources(const Policy& policy, std::vector<collision::Source>& sources) {
  const table::VariantSettings& lending =
      policy.variants_by_mode[static_cast<std::size_t>(VariantMode::block)];
  // First, so that an explanation names the file that has the mapping.
  if (policy.lender && policy.variants.mode != VariantMode::off && policy.scope == collision::Scope::zone)
    sources.push_back({policy.lender->name, policy.lender->content, lending});
  for (const ZoneTable& table : policy.tables->all()) {
    if (policy.variants_of(table).mode != VariantMode::off && !table.takes_any_label())
      sources.push_back({table.tag, table.table, policy.variants_of(table), /*is_offered=*/true});
  }
  for (const TableFile& file : policy.collide) sources.push_back({file.name, file.content, lending});
  if (policy.confusables) sources.push_back({"UTS 39", collision::confusables(), lending});
}

std::shared_ptr<const collision::Relation> relation_of(const Members& members, const Compiled& earlier,
                                                       Compiled& compiled) {
  std::map<std::string, const Policy*> distinct;
  for (const PolicyDraft* member : members) distinct.emplace(member->recipe, member->policy.get());
  std::string recipe;
  for (const auto& [part, policy] : distinct) append(recipe, part, '\n');

  std::shared_ptr<const collision::Relation>& relation = compiled.relations[recipe];
  if (relation) return relation;
  if (const auto known = earlier.relations.find(recipe); known != earlier.relations.end())
    return relation = known->second;
  std::vector<collision::Source> sources;
  std::vector<std::shared_ptr<const collision::CanonicalForms>> canonical;
  for (const auto& [part, policy] : distinct) {
    add_sources(*policy, sources);
    if (policy->canonical) canonical.push_back(policy->canonical);
  }
  const Policy& first = *members.front()->policy;
  return relation = std::make_shared<collision::Relation>(std::move(sources), first.idna(), first.scope,
                                                          std::move(canonical));
}

std::vector<lists::List> lists_of(const Members& members, const collision::KeyMaker& keys, ListCache& cache) {
  std::vector<lists::List> all;
  for (const PolicyDraft* member : members) {
    for (const PolicyDraft::List& list : member->lists) {
      lists::List keyed = list.loaded;
      keyed.entries = cache.with_keys(keyed.content, keys);
      const auto is_same = [&](const lists::List& other) {
        return other.entries == keyed.entries && other.except == keyed.except &&
               other == list.reference.settings;
      };
      if (std::ranges::none_of(all, is_same)) all.push_back(std::move(keyed));
    }
  }
  std::ranges::stable_sort(all, {}, &lists::List::name);
  return all;
}

/// Gives the zones of a set their common relation, lists and digests. Stores keep `collision_digest` and
/// registries keep `fingerprint`, so a new key may add to them only where a zone file uses that key.
void join(const Members& members, const std::shared_ptr<const collision::Relation>& relation,
          ListCache& list_cache) {
  std::set<std::string> zones;
  const std::vector<lists::List> lists = lists_of(members, relation->keys(), list_cache);
  for (const PolicyDraft* member : members) {
    if (!member->policy->set.empty())
      zones.insert(member->policy->zones.begin(), member->policy->zones.end());
  }
  // In the scope `table`, it decides whose mappings a plain label has.
  std::set<std::string> ascii_tags;
  for (const PolicyDraft* member : members) {
    const Policy& policy = *member->policy;
    if (policy.scope == collision::Scope::table && !policy.ascii_tag.empty())
      ascii_tags.insert(concat(" ascii=", lower_case(policy.tables->find(policy.ascii_tag)->tag)));
  }
  const std::string digest = short_digest_of(concat(
      relation->digest(), zones.size() > 1 ? idngate::join(zones, " ") : "", idngate::join(ascii_tags, "")));
  for (const PolicyDraft* member : members) {
    member->policy->relation = relation;
    member->policy->lists = lists;
    member->policy->set_zones.assign(zones.begin(), zones.end());
    member->policy->collision_digest = digest;
    if (member->policy->can_collide)
      append(member->policy->collision_digest, '/', word_for(member->policy->holder, holder_words));
    member->policy->fingerprint =
        short_digest_of(concat(relation->keys().fingerprint(), ' ', member->policy->collision_digest));
  }
}

void require_pinned_fingerprint(const Policy& policy, Diagnostics& diagnostics) {
  if (policy.pinned_fingerprint.empty() || policy.pinned_fingerprint == policy.fingerprint) return;
  FileReport(diagnostics, policy.file)
      .error(0, concat("this policy has the fingerprint ", policy.fingerprint,
                       ", and variants.fingerprint pins ", quote(policy.pinned_fingerprint),
                       "; if the change is meant, make the registry's keys anew and change the pin"));
}

}  // namespace

std::vector<std::shared_ptr<const Policy>> join_sets(const std::vector<PolicyDraft>& drafts,
                                                     const Compiled& earlier, Compiled& compiled,
                                                     ListCache& list_cache, Diagnostics& diagnostics) {
  std::map<std::pair<std::string, std::string>, Members> sets;
  for (const PolicyDraft& draft : drafts)
    sets[{draft.policy->set, draft.policy->set.empty() ? draft.policy->file : ""}].push_back(&draft);

  std::vector<std::shared_ptr<const Policy>> policies;
  for (const auto& [name, members] : sets) {
    if (!can_work_together(members, diagnostics)) continue;
    join(members, relation_of(members, earlier, compiled), list_cache);
    for (const PolicyDraft* member : members) {
      require_pinned_fingerprint(*member->policy, diagnostics);
      policies.push_back(member->policy);
    }
  }
  return policies;
}

}  // namespace idngate
