#include "service/bundles/survey.hpp"

#include "service/base/log.hpp"
#include "service/bundles/schema.hpp"
#include "service/bundles/upkeep.hpp"

namespace idngate::bundles {
namespace {

using namespace std::chrono_literals;

// Deletions and imports change the count too, and nothing tells of them.
constexpr auto survey_again_after = 1h;

constexpr std::size_t most_logged = 20;

}  // namespace

Survey::Survey(StoreOptions options)
    : options_(std::move(options)), ticker_(500ms, [this](const std::stop_token& stop) {
        lower_thread_priority();
        try {
          survey_changed_zones(stop);
        } catch (const std::exception&) {
          // The store reports its own outages, and the next tick tries again.
        }
      }) {}

void Survey::survey_changed_zones(const std::stop_token& stop) {
  std::unique_ptr<Database> database;
  for (const Zone& zone : zones_.get()) {
    auto& [digest, time] = surveyed_[zone.name];
    if (stop.stop_requested() ||
        (digest == zone.policy->collision_digest && Clock::now() - time < survey_again_after))
      continue;
    if (!database) database = open_store(options_);
    std::size_t count = 0;
    const auto report = [&count](const Conflict& conflict) {
      if (++count <= most_logged)
        log::warning(concat("a held name is kept in conflict: ", describe(conflict)));
    };
    find_conflicts(*database, zone, report, stop);
    if (count > most_logged)
      log::warning(
          concat("zone ", zone.name, " has ", count, " conflicts; 'idngate bundles conflicts' lists them"));
    digest = zone.policy->collision_digest;
    time = Clock::now();
    auto counts = conflicts_.get();
    counts[zone.name] = count;
    conflicts_.exchange(std::move(counts));
  }
}

}  // namespace idngate::bundles
