#include "core/policy/loader.hpp"

#include "core/policy/reserved_list.hpp"
#include "core/policy/table_cache.hpp"
#include "core/policy/zone_sets.hpp"

namespace idngate {
namespace {

bool is_dialect_file(const std::string& path) { return lower_case(path).ends_with(dialect_file_suffix); }

class Loader {
 public:
  Loader(const std::string& directory, const Compiled& earlier)
      : directory_(directory), earlier_(earlier), cache_(directory, earlier, result_.diagnostics) {}

  LoadResult load() {
    FileReport(result_.diagnostics, directory_).attempt([this] {
      result_.zone_files = list_zone_files(directory_);
      if (std::ranges::all_of(result_.zone_files, is_dialect_file))
        throw InputError(0, "the policy directory has no zone files (*.json)");
    });
    for (const std::string& path : result_.zone_files) {
      FileReport report(result_.diagnostics, path);
      report.attempt([&] {
        is_dialect_file(path) ? read_dialects(cache_.read(path), dialects_, report)
                              : load_zone_file(path, report);
      });
    }
    const auto policies = join_sets(drafts_, earlier_, cache_.compiled(), result_.diagnostics);
    result_.files = cache_.digests();
    result_.compiled = cache_.compiled();
    result_.sound_part = std::make_shared<PolicySet>(policies, std::move(dialects_), cache_.revision());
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
    PolicyDraft draft{std::make_shared<Policy>(Policy{file.settings, path}),
                      std::make_shared<collision::LabelIndex>()};
    draft.recipe = cache_.equip(*draft.policy, file, report);
    if (!file.settings.zones.empty()) load_reserved(file, *draft.reserved, report);
    if (!report.failed()) drafts_.push_back(std::move(draft));
  }

  void load_reserved(const ZoneFile& file, collision::LabelIndex& reserved, FileReport& report) {
    for (const FileReference& reference : file.reserved) {
      report.attempt([&] {
        FileReport own_report(result_.diagnostics, cache_.resolve(reference));
        read_reserved_list(cache_.read(reference), file.settings, reserved, own_report);
      });
    }
  }

  const std::string& directory_;
  const Compiled& earlier_;
  LoadResult result_;
  TableCache cache_;
  std::vector<PolicyDraft> drafts_;
  Dialects dialects_;
  std::unordered_map<std::string, std::string> file_of_zone_;
};

}  // namespace

LoadResult read_policies(const std::string& directory, const Compiled& earlier) {
  return Loader(directory, earlier).load();
}

}  // namespace idngate
