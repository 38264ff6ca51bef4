#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <unordered_map>

#include "core/base/json_tree.hpp"
#include "core/base/patterns.hpp"
#include "core/base/reason.hpp"
#include "core/collision/relation.hpp"
#include "core/lists/list.hpp"
#include "core/policy/dialects.hpp"

namespace idngate {

enum class TagRule { optional, required, ignored };
enum class AsciiRule { untagged, allow, reject };
enum class HolderRule { registrant, registrar };

struct LabelRules {
  std::size_t min_length = 1;
  std::size_t max_length = max_label_length;
  std::vector<std::size_t> forbidden_lengths;
  bool rejects_digit_edges = false;
  bool single_script = false;
  bool bidi_name = false;
  Patterns must_match;
  Patterns must_not_match;
};

/// A name with the verdict that its zone file expects.
struct Example {
  std::string name;
  std::string tag;
  std::optional<Moment> at;
  bool allowed = true;
  std::optional<ReasonCode> reason;
  std::size_t line = 0;
  std::vector<std::string> allow;
  std::string list;
  std::optional<std::vector<std::string>> flags;
  std::vector<std::string> collides;
  std::vector<std::string> apart;
};

/// What a zone file says, apart from the files that it names.
struct Settings {
  std::vector<std::string> zones;  ///< In ACE form.
  std::string source;
  std::string contact;
  Period period;
  TagRule tag = TagRule::optional;
  std::string default_tag;
  std::string ascii_tag;
  AsciiRule ascii = AsciiRule::untagged;
  LabelRules rules;
  std::map<std::string, LabelRules, std::less<>> rules_by_tag;  ///< Where a table overrides some.
  table::VariantSettings variants;  ///< Holds the versions of IDNA and Unicode too.
  HolderRule holder = HolderRule::registrant;
  collision::Scope scope = collision::Scope::zone;
  bool confusables = false;
  std::string set;
  std::size_t max_activated = 1024;
  std::string pinned_fingerprint;
  std::vector<Example> examples;
  std::shared_ptr<const JsonValue> document;  ///< See zone_keys::normalized.

  IdnaVersion idna() const { return variants.idna; }
};

struct TableFile {
  std::string path;
  std::shared_ptr<const table::Table> content;
  std::string name;  ///< The path as the zone file has it.
};

/// A table as a zone offers it.
struct ZoneTable {
  std::string tag;
  std::vector<std::string> aliases;
  std::optional<table::VariantMode> mode;  ///< If it differs from the zone's.
  Period period;
  Day last_day = Day::latest;  ///< An LGR's validity-end.
  std::shared_ptr<const table::Table> table;
  std::vector<TableFile> files;  ///< What it was put together from.
  std::string version;

  /// The first moment at which it is no longer in force, by `until` or by its validity-end.
  Moment end() const {
    if (last_day == Day::latest) return period.until;
    return std::min(period.until, start_of(Day{static_cast<std::int32_t>(last_day) + 1}));
  }
  /// For `"file": null`. Then `table` has no entries.
  bool takes_any_label() const { return files.empty(); }
};

/// The tables of a zone, in the order of its file. Zones that list the same tables share one of these.
class TableList {
 public:
  explicit TableList(std::vector<ZoneTable> tables);

  const std::vector<ZoneTable>& all() const { return tables_; }

  /// By tag or alias, in any letter case.
  const ZoneTable* find(std::string_view tag) const;

  /// For a message: "de, fr", cut short if there are very many.
  std::string list_tags() const;

 private:
  struct Name {
    std::uint64_t hash;
    std::string_view text;
    const ZoneTable* table;
  };

  std::vector<ZoneTable> tables_;
  std::vector<Name> names_;  ///< Sorted by hash.
};

/// One zone file, loaded.
struct Policy : Settings {
  std::string file;
  std::shared_ptr<const TableList> tables;
  std::optional<TableFile> lender;  ///< `variants.from`
  std::vector<TableFile> collide;
  std::shared_ptr<const collision::CanonicalForms> canonical;  ///< May be null.
  std::array<table::VariantSettings, 5> variants_by_mode;
  bool can_collide = false;

  // These hold for the whole set. Without variants, each label has a key of its own.
  std::shared_ptr<const collision::Relation> relation;
  std::vector<lists::List> lists;      ///< The files of `reserved` first, and then by name.
  std::vector<std::string> set_zones;  ///< Empty without a set.
  std::string
      collision_digest;  ///< Changes with all that decides which names collide, and who may have both.

  /// The same, and the keys too. Registries store it, so a later release must give the same one.
  std::string fingerprint;

  /// Whether a name can collide with another, so that a check must look at those that are held.
  bool has_variants() const { return can_collide; }

  /// `table` may be null.
  const LabelRules& rules_of(const ZoneTable* table) const {
    if (table == nullptr || rules_by_tag.empty()) return rules;
    const auto own = rules_by_tag.find(table->tag);
    return own != rules_by_tag.end() ? own->second : rules;
  }

  /// The table of a label that is held with this tag, or null.
  const ZoneTable* table_of(std::string_view held_tag, std::u32string_view label) const;

  const table::VariantSettings& variants_of(const ZoneTable& table) const {
    return table.mode ? variants_by_mode[static_cast<std::size_t>(*table.mode)] : variants;
  }
};

struct Zone {
  std::string name;  ///< In ACE form.
  std::shared_ptr<const Policy> policy;
  std::string set;  ///< Equal for the zones that share their bundles, and for no others.
  bool is_right_to_left = false;
};

/// A policy directory, loaded. It never changes, so a request that holds it sees one revision throughout.
class PolicySet {
 public:
  PolicySet() = default;
  PolicySet(const std::vector<std::shared_ptr<const Policy>>& policies, Dialects dialects,
            std::string revision);
  PolicySet(const PolicySet&) = delete;
  PolicySet& operator=(const PolicySet&) = delete;

  const std::string& revision() const { return revision_; }

  /// The operator's own.
  const Dialects& dialects() const { return dialects_; }

  /// Sorted by name.
  const std::vector<Zone>& zones() const { return zones_; }

  const Zone* find(std::string_view ace_name) const {
    const auto found = by_name_.find(ace_name);
    return found != by_name_.end() ? found->second : nullptr;
  }

  /// In either spelling and any letter case.
  const Zone* find_typed(std::u32string_view name) const;

 private:
  std::vector<Zone> zones_;
  std::unordered_map<std::string_view, const Zone*> by_name_;
  Dialects dialects_;
  std::string revision_;
};

// The words that zone files have for these values, in the order of each enum.
constexpr std::array<std::string_view, 2> idna_words = {"2003", "2008"};
constexpr std::array<std::string_view, 3> tag_words = {"optional", "required", "ignored"};
constexpr std::array<std::string_view, 3> ascii_words = {"untagged", "allow", "reject"};
constexpr std::array<std::string_view, 5> mode_words = {"off", "block", "allocate", "table", "allocatable"};
constexpr std::array<std::string_view, 2> scope_words = {"zone", "table"};
constexpr std::array<std::string_view, 2> holder_words = {"registrant", "registrar"};

}  // namespace idngate
