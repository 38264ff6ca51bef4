#include "core/policy/loader.hpp"

#include "core/policy/reserved_list.hpp"
#include "core/policy/table_cache.hpp"

namespace idngate {
namespace {

class Loader {
 public:
  Loader(const std::string& directory, const Compiled& earlier)
      : directory_(directory), cache_(directory, earlier, result_.diagnostics) {}

  LoadResult load() {
    FileReport(result_.diagnostics, directory_).attempt([this] {
      result_.zone_files = list_zone_files(directory_);
      if (result_.zone_files.empty()) throw InputError(0, "the policy directory has no zone files (*.json)");
    });
    for (const std::string& path : result_.zone_files) {
      FileReport report(result_.diagnostics, path);
      report.attempt([&] { load_zone_file(path, report); });
    }
    result_.files = cache_.digests();
    result_.compiled = cache_.compiled();
    result_.sound_part = std::make_shared<PolicySet>(policies_, cache_.revision());
    if (result_.diagnostics.error_count() == 0) result_.policies = result_.sound_part;
    return std::move(result_);
  }

 private:
  void load_zone_file(const std::string& path, FileReport& report) {
    const ZoneFile file = read_zone_file(cache_.read(path), report);
    for (const std::string& zone : file.settings.zones) {
      const auto [first, is_new] = file_of_zone_.try_emplace(zone, path);
      if (!is_new)
        report.error(file.zones_line, concat("the zone ", zone, " is named already, in ", first->second));
    }
    auto policy = std::make_shared<Policy>(Policy{file.settings, path});
    cache_.equip(*policy, file, report);
    if (!policy->zones.empty()) policy->reserved = load_reserved(*policy, file, report);
    if (!report.failed()) policies_.push_back(std::move(policy));
  }

  std::shared_ptr<const ReservedLabels> load_reserved(const Policy& policy, const ZoneFile& file,
                                                      FileReport& report) {
    auto reserved = std::make_shared<ReservedLabels>();
    for (const FileReference& reference : file.reserved) {
      report.attempt([&] {
        FileReport own_report(result_.diagnostics, cache_.resolve(reference));
        for (std::u32string& label : read_reserved_list(cache_.read(reference), policy, own_report)) {
          if (policy.keys) reserved->emplace(policy.keys->key_of(label), label);
        }
      });
    }
    return reserved;
  }

  const std::string& directory_;
  LoadResult result_;
  TableCache cache_;
  std::vector<std::shared_ptr<const Policy>> policies_;
  std::unordered_map<std::string, std::string> file_of_zone_;
};

}  // namespace

LoadResult read_policies(const std::string& directory, const Compiled& earlier) {
  return Loader(directory, earlier).load();
}

}  // namespace idngate
