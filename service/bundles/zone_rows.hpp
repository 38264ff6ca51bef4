#pragma once

#include <functional>
#include <span>

#include "service/bundles/database.hpp"
#include "service/bundles/held_name.hpp"

namespace idngate::bundles {

/// The store keeps a zone under other rules than the caller has, so the caller cannot tell what collides.
class OtherRevision : public StoreUnavailable {
  using StoreUnavailable::StoreUnavailable;
};

/// The rules that a zone's rows were last keyed and claimed under.
struct ZoneState {
  std::string key_fingerprint;
  std::string collision_digest;
  std::int64_t pulse = 0;  ///< Odd while a replica with other rules asks whether anyone still has these.
};

std::map<std::string, ZoneState> zone_states(Database& database);

/// Visits the rows of all zones as of one moment, oldest first.
void for_each_held_name(Database& database,
                        const std::function<void(const std::string& zone, const HeldName&)>& visit);

/// Each key with the rows that have it, oldest first.
using NamesByKey = std::unordered_map<std::string, std::vector<HeldName>>;

/// The SQL for the rows of one zone, for both databases.
class ZoneRows {
 public:
  ZoneRows(Database& database, std::string_view zone) : database_(database), zone_(zone) {}

  /// Throws OtherRevision unless the store has the zone under `collision_digest`.
  NamesByKey with_keys(const std::vector<std::string>& keys, std::string_view collision_digest);
  std::vector<HeldName> with_labels(const std::vector<std::string>& labels);
  std::vector<HeldName> in_bundle(std::string_view input_label);

  /// Pages through the zone: the rows whose labels follow `label`.
  std::vector<HeldName> after(std::string_view label);

  /// Pages through the keys. A key that has one row comes with its label and tag.
  struct KeyGroup {
    std::string key;
    bool is_shared;
    std::string label;
    std::string tag;
  };
  std::vector<KeyGroup> keys_after(std::string_view key);

  void insert(std::span<const HeldName> names);
  void update_keys(std::span<const HeldName> names);

  /// Changes the ids that are not empty.
  void update_holder(std::string_view input_label, const Holder& holder);
  void erase_label(std::string_view label);
  void erase_bundle(std::string_view input_label);

  std::optional<ZoneState> state();
  void set_state(const ZoneState& state);
  void advance_pulse(std::int64_t from);

 private:
  std::vector<HeldName> select(std::string_view condition, std::string_view parameter);

  Database& database_;
  std::string_view zone_;
};

}  // namespace idngate::bundles
