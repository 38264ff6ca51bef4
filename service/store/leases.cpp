#include "service/store/leases.hpp"

#include "core/base/digest.hpp"
#include "service/base/json.hpp"

namespace idngate::store {
namespace {

constexpr std::string_view leased_rules =
    "idngate_replicas JOIN idngate_leases USING (replica) JOIN idngate_rules USING (generation)";

std::string as_json(std::span<const Zone> zones) {
  return json::text_of([&](json::Writer& out) {
    out.array(zones, [&](const Zone& zone) {
      out.array(std::array{zone.name, zone.policy->collision_digest});
    });
  });
}

std::int64_t generation_in(std::string_view cell) { return parse_number<std::int64_t>(cell).value(); }

}  // namespace

void adopt_rules(Database& database, std::span<const Zone> zones) {
  const SqlFragments& fragments = database.sql_fragments();
  database.run(
      concat("INSERT INTO idngate_rules (zone, digest, last_adopted) SELECT value->>0, value->>1, ",
             fragments.now, " FROM ", fragments.json_rows,
             " WHERE true ON CONFLICT (zone, digest) DO UPDATE SET last_adopted = excluded.last_adopted"),
      {as_json(zones)});
}

std::map<std::string, std::string> rules_in_force(Database& database) {
  std::map<std::string, std::string> digests;
  const Visit last_wins = [&](Row row) { digests[std::string(row[0])] = row[1]; };
  database.read_alone("SELECT zone, digest FROM idngate_rules ORDER BY last_adopted, generation", last_wins);
  database.read_alone(concat("SELECT zone, digest FROM ", leased_rules, " WHERE expires > ",
                             database.sql_fragments().now, " ORDER BY generation"),
                      last_wins);
  return digests;
}

bool are_same_rules(std::string_view stored, const Zone& zone) {
  const std::string_view own = zone.policy->collision_digest;
  return stored == own || stored == own.substr(0, own.find('/'));
}

Lease::Lease() : replica_(concat(random_number())) {}

void Lease::renew(Database& database, const PolicySet& policies) {
  const SqlFragments& fragments = database.sql_fragments();
  // Replicas of all releases compare this digest, so the line end stays part of it.
  const std::string all_rules = short_digest_of(as_json(policies.zones()) + '\n');
  const std::string expiry = concat(fragments.now, " + ", std::chrono::milliseconds(duration).count());
  Transaction transaction(database, Purpose::lease);
  // With SQLite each replica has its own clock. This gives a slow one the time of the others.
  if (database.is_local())
    database.run(concat("UPDATE idngate_head SET clock = max(clock, ", fragments.now, ')'));
  bool is_extended = false;
  database.run(concat("UPDATE idngate_replicas SET expires = ", expiry,
                      " WHERE replica = $1 AND all_rules = $2 RETURNING 1"),
               {replica_, all_rules}, [&](Row) { is_extended = true; });
  if (is_extended && all_rules == all_rules_) return transaction.commit();

  all_rules_.clear();
  database.run(concat("DELETE FROM idngate_replicas WHERE replica = $1 OR expires < ", fragments.now),
               {replica_});
  database.run("DELETE FROM idngate_leases WHERE replica NOT IN (SELECT replica FROM idngate_replicas)");
  adopt_rules(database, policies.zones());
  database.run(concat("INSERT INTO idngate_replicas VALUES ($1, $2, ", expiry, ')'), {replica_, all_rules});
  database.run(concat("INSERT INTO idngate_leases SELECT $2, generation FROM ", fragments.json_rows,
                      " JOIN idngate_rules ON zone = value->>0 AND digest = value->>1"),
               {as_json(policies.zones()), replica_});
  generations_.clear();
  database.run(concat("SELECT zone, generation FROM ", leased_rules, " WHERE replica = $1"), {replica_},
               [&](Row row) { generations_.emplace(row[0], generation_in(row[1])); });
  transaction.commit();
  all_rules_ = all_rules;
}

void Lease::end(Database& database) {
  Transaction transaction(database, Purpose::lease);
  database.run("DELETE FROM idngate_replicas WHERE replica = $1", {replica_});
  transaction.commit();
}

// The digest is in hexadecimal. As a parameter it would make the whole round trip a pipeline, which is
// slower.
void Lease::queue_read_of_others(Database& database) {
  others_.clear();
  database.queue(concat("SELECT min(replica) FROM idngate_replicas WHERE all_rules <> '", all_rules_,
                        "' AND expires > ", database.sql_fragments().now, " GROUP BY all_rules"),
                 {}, [this](Row row) { others_.emplace_back(row[0]); });
}

std::set<std::string> Lease::stale_zones(Database& database) const {
  std::set<std::string> stale;
  for (const std::string& other : others_) {
    database.run(concat("SELECT zone, generation FROM ", leased_rules, " WHERE replica = $1"), {other},
                 [&](Row row) {
                   const auto own = generations_.find(row[0]);
                   if (own != generations_.end() && own->second < generation_in(row[1]))
                     stale.insert(own->first);
                 });
  }
  return stale;
}

}  // namespace idngate::store
