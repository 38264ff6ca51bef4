#include "core/review/diff.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "service/cli/commands.hpp"
#include "service/cli/effects.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"
#include "service/cli/verdict_text.hpp"
#include "service/render/policy.hpp"

namespace idngate::cli {
namespace {

struct Difference {
  std::string revision;
  std::vector<review::Change> changes;
  std::vector<const Zone*> new_fingerprints;
  Effects effects;
};

/// Each change stands once, under all the zones that have it.
void print_changes(const std::vector<review::Change>& changes) {
  constexpr std::string_view prefix = "zone ";
  using Line = std::pair<std::string, std::string>;  // What follows the zone in its place, and its text.
  std::vector<Line> lines;
  std::map<Line, std::vector<std::string_view>> zones;
  for (const review::Change& change : changes) {
    const std::string_view place = change.place;
    const std::size_t end = place.starts_with(prefix) ? std::min(place.find(','), place.size()) : 0;
    const Line line(place.substr(end),
                    concat("  ", static_cast<char>(change.kind), ' ', printable(change.what), '\n'));
    if (!zones.contains(line)) lines.push_back(line);
    std::vector<std::string_view>& own = zones[line];
    if (end != 0) own.push_back(place.substr(prefix.size(), end - prefix.size()));
  }
  std::vector<std::string> places;
  std::map<std::string, std::string> texts;
  for (const Line& line : lines) {
    const std::vector<std::string_view>& own = zones[line];
    const std::string place = concat(own.empty()       ? ""
                                     : own.size() == 1 ? "zone "
                                                       : "zones ",
                                     join(own, " "), line.first);
    if (!texts.contains(place)) places.push_back(place);
    texts[place] += line.second;
  }
  for (const std::string& place : places) print(concat(place, '\n', texts[place]));
  if (changes.empty()) print("the policies mean the same\n");
}

void print_effects(const Effects& effects) {
  const review::NewCollisions::Found& collisions = effects.collisions;
  for (const Effects::ChangedVerdict& each : effects.verdicts)
    print(concat("line ", each.line, ": ", printable(each.name), ": ", each.change,
                 each.from ? concat(", from ", to_string(*each.from)) : "", '\n'));
  for (const review::NewCollisions::Pair& pair : collisions.all)
    print(concat(in_both_spellings(pair.first), " begins to collide with ", in_both_spellings(pair.second),
                 std::ranges::binary_search(collisions.between_holders, pair) ? "" : ", of the same holder",
                 '\n'));
  for (const review::NewCollisions::Crowd& crowd : collisions.crowds)
    print(concat(crowd.names, " names share the key of ", in_both_spellings(crowd.example),
                 ", so only some of their pairs are shown\n"));
  for (const auto& [name, example] : effects.lost_protection)
    print(concat(in_both_spellings(name), " no longer collides with ", in_both_spellings(example), '\n'));
  print(concat("names: ", effects.names, ", changed verdicts: ", effects.verdicts.size(),
               ", new collisions: ", collisions.all.size(), '\n'));
  if (!collisions.all.empty())
    print(concat("new collisions between holders: ", collisions.between_holders.size(), '\n'));
  if (effects.changed_keys != 0) print(concat("names that get another key: ", effects.changed_keys, '\n'));
  if (!effects.lost_protection.empty())
    print(concat("names that lose protection: ", effects.lost_protection.size(), '\n'));
}

void print_difference(const Difference& difference) {
  print_changes(difference.changes);
  if (difference.effects.names != 0) print_effects(difference.effects);
  std::vector<std::string_view> zones;
  for (const Zone* zone : difference.new_fingerprints) zones.emplace_back(zone->name);
  if (!zones.empty()) print(concat("make_keys.py must run, or sales stop in: ", join(zones, " "), '\n'));
}

void print_difference_as_json(const Difference& difference) {
  const Effects& effects = difference.effects;
  print_json([&](json::Writer& out) {
    const auto write_pair = [&](const auto& pair) { out.array(std::array{pair.first, pair.second}); };
    out.field("revision", difference.revision);
    render::policy_changes(out, difference.changes);
    out.key("new_fingerprints").object([&] {
      for (const Zone* zone : difference.new_fingerprints)
        out.any_key(zone->name).value(zone->policy->fingerprint);
    });
    out.field("names", effects.names);
    if (effects.names != 0) out.field("changed_keys", effects.changed_keys);
    out.key("changed_verdicts").objects(effects.verdicts, [&](const Effects::ChangedVerdict& each) {
      out.field("line", each.line);
      out.field("name", each.name);
      out.field("change", each.change);
      if (each.from) out.field("from", to_rfc3339(*each.from));
    });
    out.key("lost_protection").objects(effects.lost_protection, [&](const auto& pair) {
      out.field("name", pair.first);
      out.field("example", pair.second);
    });
    out.key("new_collisions").array(effects.collisions.all, write_pair);
    out.key("between_holders").array(effects.collisions.between_holders, write_pair);
    out.key("crowded_keys")
        .objects(effects.collisions.crowds, [&](const review::NewCollisions::Crowd& crowd) {
          out.field("example", crowd.example);
          out.field("names", crowd.names);
        });
  });
}

/// For one of `fail_on_words`.
bool has_kind(const Difference& difference, std::string_view kind) {
  const Effects& effects = difference.effects;
  if (kind == "refused")
    return std::ranges::any_of(effects.verdicts, &Effects::ChangedVerdict::is_newly_refused);
  if (kind == "lost") return !effects.lost_protection.empty();
  if (kind == "fingerprint") return !difference.new_fingerprints.empty();
  // In a crowd, a pair that was not compared may be between holders.
  return !effects.collisions.between_holders.empty() ||
         !std::ranges::all_of(effects.collisions.crowds, &review::NewCollisions::Crowd::has_one_holder);
}

int status_of(const Difference& difference, const std::vector<std::string>& fail_on) {
  const Effects& effects = difference.effects;
  if (fail_on.empty())
    return difference.changes.empty() && effects.verdicts.empty() && effects.collisions.all.empty() &&
                   effects.lost_protection.empty()
               ? exit_clean
               : exit_found;
  std::vector<std::string> found = fail_on;
  std::erase_if(found, [&](const std::string& kind) { return !has_kind(difference, kind); });
  if (!found.empty()) tell(concat("the change fails on: ", join(found, ", ")));
  return found.empty() ? exit_clean : exit_found;
}

}  // namespace

int diff(const DiffOptions& options) {
  const auto is_file = [](const std::string& path) { return std::filesystem::is_regular_file(path); };
  if (options.directories.size() == 2 && std::ranges::all_of(options.directories, is_file)) {
    if (!options.fail_on.empty())
      throw std::runtime_error("--fail-on needs two policy directories, and not two tables");
    return diff_table_files(options);
  }
  for (const std::string& kind : options.fail_on) {
    if (kind != "fingerprint" && options.names.file.empty())
      throw std::runtime_error(concat("--fail-on ", kind, " needs --names, or it could never fail"));
  }
  const auto before =
      load_or_fail(options.directories.size() == 2 ? options.directories.front() : options.policies);
  const auto after = load_or_fail(options.directories.back());
  const bool is_json = options.format == "json";
  const Difference difference{
      after->revision(),
      review::diff(*before, *after, std::numeric_limits<std::size_t>::max(),
                   is_json ? review::Labels::named : review::Labels::first_named),
      review::zones_with_new_fingerprints(*before, *after),
      options.names.file.empty() ? Effects() : find_effects(*before, *after, options.names)};
  (is_json ? print_difference_as_json : print_difference)(difference);
  return status_of(difference, options.fail_on);
}

}  // namespace idngate::cli
