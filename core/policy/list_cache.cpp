#include "core/policy/list_cache.hpp"

namespace idngate {
namespace {

using lists::Content;
using lists::Reading;

Reading::Kind kind_of_file(const lists::ListSettings& list) {
  if (list.is_reserved()) return Reading::Kind::reserved;
  if (list.effect == lists::Effect::claims) return Reading::Kind::dnl;
  if (list.match == lists::Match::contains) return Reading::Kind::words;
  return list.match == lists::Match::pattern ? Reading::Kind::patterns : Reading::Kind::labels;
}

std::shared_ptr<const Content> find_content(const Compiled& compiled, const std::string& recipe,
                                            const Reading& reading) {
  const auto is_as_then = [&](const auto& asked) { return reading.has_zone(asked.first) == asked.second; };
  for (auto [item, end] = compiled.lists.equal_range(recipe); item != end; ++item) {
    if (std::ranges::all_of(item->second->zones_asked, is_as_then)) return item->second;
  }
  return nullptr;
}

}  // namespace

lists::List ListCache::load(const ListReference& list, const Settings& zone,
                            const std::set<std::string>& all_zones) {
  const auto has_zone = [&](const std::string& name) {
    return list.settings.is_reserved() ? contains(zone.zones, name) : all_zones.contains(name);
  };
  lists::List loaded{list.settings, find_or_read(list.file, {kind_of_file(list.settings), zone.idna(),
                                                             list.columns, has_zone})};
  loaded.path = files_.resolve(list.file);
  if (loaded.content && loaded.content->size() < list.min_labels) {
    throw InputError(list.file.line,
                     concat("the list ", quote(list.settings.name), " has ", loaded.content->size(),
                            " labels in ", loaded.path, ", and its min_labels is ", list.min_labels,
                            "; if the file is whole, lower that"));
  }
  if (list.except)
    loaded.except = find_or_read(*list.except, {Reading::Kind::labels, zone.idna(), {}, has_zone});
  if (list.except && !loaded.except) loaded.content = nullptr;
  return loaded;
}

std::shared_ptr<const Content> ListCache::find_or_read(const FileReference& file, const Reading& reading) {
  const std::string path = files_.resolve(file);
  const lists::Columns& columns = reading.columns;
  std::string recipe =
      concat(files_.digests().at(path), static_cast<int>(reading.kind), word_for(reading.idna, idna_words),
             columns.has_header ? "+" : "-",
             join(std::array{columns.labels, columns.value, columns.effective, columns.until},
                  std::string(1, '\0')));
  if (columns.where) append(recipe, '\0', columns.where->column, '\0', join(columns.where->values, "\1"));
  if (auto known = find_content(compiled_, recipe, reading)) return known;
  if (faulty_.contains(recipe)) return nullptr;

  FileReport report(diagnostics_, path);
  std::shared_ptr<const Content> content = find_content(earlier_, recipe, reading);
  if (content) {
    for (const Diagnostic& warning : content->warnings) report.warning(warning.line, warning.message);
  } else {
    const std::ptrdiff_t reported_before = std::ssize(diagnostics_.all());
    Content fresh = read_list(files_.read_again(file), reading, report);
    if (report.failed()) {
      faulty_.insert(recipe);
      return nullptr;
    }
    fresh.warnings.assign(diagnostics_.all().begin() + reported_before, diagnostics_.all().end());
    content = std::make_shared<Content>(std::move(fresh));
  }
  compiled_.lists.emplace(recipe, content);
  return content;
}

std::shared_ptr<const lists::KeyedContent> ListCache::with_keys(const std::shared_ptr<const Content>& content,
                                                                const collision::KeyMaker& keys) {
  const std::pair recipe(content.get(), keys.fingerprint());
  std::shared_ptr<const lists::KeyedContent>& keyed = compiled_.keyed_lists[recipe];
  if (keyed) return keyed;
  if (const auto known = earlier_.keyed_lists.find(recipe); known != earlier_.keyed_lists.end())
    return keyed = known->second;
  return keyed = std::make_shared<lists::KeyedContent>(content, keys);
}

}  // namespace idngate
