#include "core/policy/loader.hpp"

#include "core/lists/pattern_faults.hpp"
#include "core/policy/table_cache.hpp"
#include "core/policy/zone_sets.hpp"

namespace idngate {
namespace {

bool is_dialect_file(const std::string& path) { return lower_case(path).ends_with(dialect_file_suffix); }

class Loader {
 public:
  Loader(const std::string& directory, const Compiled& earlier)
      : directory_(directory),
        earlier_(earlier),
        files_(directory),
        tables_(files_, earlier, result_.compiled, result_.diagnostics),
        lists_(files_, earlier, result_.compiled, result_.diagnostics) {}

  LoadResult load() {
    FileReport(result_.diagnostics, directory_).attempt([this] {
      result_.zone_files = list_zone_files(directory_);
      if (std::ranges::all_of(result_.zone_files, is_dialect_file))
        throw InputError(0, "the policy directory has no zone files (*.json)");
    });
    for (const std::string& path : result_.zone_files) {
      FileReport report(result_.diagnostics, path);
      report.attempt([&] {
        is_dialect_file(path) ? read_dialects(files_.read(path), dialects_, report)
                              : load_zone_file(path, report);
      });
    }
    // A named list may have full names of any zone, so lists wait until all zones are known.
    for (PolicyDraft& draft : drafts_) load_lists(draft);
    std::erase_if(drafts_, [](const PolicyDraft& draft) { return draft.has_faults; });
    const auto policies = join_sets(drafts_, earlier_, result_.compiled, lists_, result_.diagnostics);
    result_.files = files_.digests();
    result_.sound_part = std::make_shared<PolicySet>(policies, std::move(dialects_), files_.revision());
    if (result_.diagnostics.error_count() == 0) result_.policies = result_.sound_part;
    return std::move(result_);
  }

 private:
  void load_zone_file(const std::string& path, FileReport& report) {
    const auto read_base = [this](const std::string& base, std::size_t line) {
      return files_.read(FileReference{base, line});
    };
    const ZoneFile file = read_zone_file(files_.read(path), report, read_base);
    for (const std::string& zone : file.settings.zones) {
      all_zones_.insert(zone);
      const auto [first, is_new] = file_of_zone_.try_emplace(zone, path);
      if (!is_new)
        report.error(file.zones_line, concat("the zone ", zone, " is named already, in ", first->second));
    }
    PolicyDraft draft{std::make_shared<Policy>(Policy{file.settings, path})};
    draft.recipe = tables_.equip(*draft.policy, file, report);
    for (const ListReference& list : file.lists) {
      report.attempt([&] {
        files_.take_digest(list.file);
        if (list.except) files_.take_digest(*list.except);
        draft.lists.push_back({list});
      });
    }
    draft.has_faults = report.failed();
    if (!file.settings.zones.empty()) drafts_.push_back(std::move(draft));
  }

  void load_lists(PolicyDraft& draft) {
    FileReport report(result_.diagnostics, draft.policy->file);
    for (PolicyDraft::List& list : draft.lists) {
      report.attempt([&] { list.loaded = lists_.load(list.reference, *draft.policy, all_zones_); });
      draft.has_faults |= !list.loaded.content;
      if (list.loaded.content) warn_of_idle_entries(list, *draft.policy, report);
    }
  }

  /// What a list's content cannot know, because zones share it.
  void warn_of_idle_entries(const PolicyDraft::List& list, const Policy& policy, FileReport& report) const {
    const lists::Content& content = *list.loaded.content;
    const std::string subject = concat("the list ", quote(list.loaded.name));
    for (const std::string& pattern : content.patterns.all()) {
      if (const auto warning = lists::warning_of_whole_name(pattern, policy.zones))
        report.warning(list.reference.file.line, concat("in ", subject, ", ", *warning));
    }
    std::vector<std::string> set_zones;
    for (const PolicyDraft& other : drafts_) {
      if (!policy.set.empty() && other.policy->set == policy.set)
        set_zones.insert(set_zones.end(), other.policy->zones.begin(), other.policy->zones.end());
    }
    for (const std::string& zone : policy.zones) {
      const std::size_t count = content.count_in(set_zones.empty() ? std::span(&zone, 1) : set_zones);
      if (count < list.reference.min_labels)
        report.warning(list.reference.file.line,
                       concat(subject, " has ", count, " different labels of zone ", zone,
                              ", and its min_labels is ", list.reference.min_labels));
    }
  }

  const std::string& directory_;
  const Compiled& earlier_;
  LoadResult result_;
  PolicyFiles files_;
  TableCache tables_;
  ListCache lists_;
  std::vector<PolicyDraft> drafts_;
  Dialects dialects_;
  std::unordered_map<std::string, std::string> file_of_zone_;
  std::set<std::string> all_zones_;
};

}  // namespace

LoadResult read_policies(const std::string& directory, const Compiled& earlier) {
  return Loader(directory, earlier).load();
}

}  // namespace idngate
