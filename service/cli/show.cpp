#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/policy/zone_keys.hpp"
#include "core/review/timeline.hpp"
#include "service/cli/commands.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"
#include "service/render/policy.hpp"

namespace idngate::cli {
namespace {

/// A line for each value, like "tables[2].tag: de".
void print_settings(const JsonValue& value, const std::string& path) {
  const bool is_array = value.kind == JsonValue::Kind::array;
  if (!is_array && value.kind != JsonValue::Kind::object)
    return print(concat(
        "  ", printable(path), ": ",
        value.kind == JsonValue::Kind::null ? "null" : printable(zone_keys::text_of_scalar(value)), '\n'));
  for (std::size_t i = 0; i < value.items.size(); ++i) {
    const JsonValue& item = value.items[i];
    print_settings(
        item, is_array ? concat(path, '[', i + 1, ']') : concat(path, path.empty() ? "" : ".", item.key));
  }
}

void print_zone(const Zone& zone) {
  const Policy& policy = *zone.policy;
  print(concat("zone ", zone.name, ", from ", printable(policy.file), "\nfingerprint ", policy.fingerprint,
               "\nsettings\n"));
  print_settings(*policy.document, "");
  const review::Timeline timeline = review::timeline_of(policy, review::RowTimes::included);
  print(timeline.empty() ? "nothing changes with time\n" : "timeline\n");
  for (const auto& [at, events] : timeline)
    print(concat("  ", to_rfc3339(at), "  ", join(events, "; "), '\n'));
}

}  // namespace

int show_zones(const ShowOptions& options) {
  const auto policies = load_or_fail(options.policies);
  const std::span<const Zone> zones = zones_or_fail(*policies, options.zone);
  for (const Zone& zone : zones) {
    if (options.format == "json") {
      print_json([&](json::Writer& out) {
        render::zone(out, zone, render::Detail::whole);
        out.field("revision", policies->revision());
      });
    } else {
      if (&zone != zones.data()) print("\n");
      print_zone(zone);
    }
  }
  return exit_clean;
}

int print_schema(const SchemaOptions& /*options*/) {
  print(zone_keys::schema());
  return exit_clean;
}

}  // namespace idngate::cli
