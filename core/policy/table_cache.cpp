// A recipe is a text that has everything from which a thing is built, with digests for the files:
//
//   table de.txt with ldh.txt included     digest(de.txt) digest(ldh.txt) @ the date of the inclusion
//
// Things with equal recipes are equal. So zones share them, and a reload takes them over from the last load.
#include "core/policy/table_cache.hpp"

#include "core/base/digest.hpp"
#include "core/table/compose.hpp"
#include "core/table/read/read.hpp"

namespace idngate {
namespace {

std::string_view mode_word(std::optional<table::VariantMode> mode) {
  return mode ? word_for(*mode, mode_words) : "";
}

/// All that a zone file says about its tables, as one string.
std::string list_signature(const ZoneFile& file) {
  std::string signature;
  const auto add = [&](const FileReference& part) {
    append(signature, part.path, '\0', static_cast<int>(part.effective), '\0');
  };
  std::ranges::for_each(file.includes, add);
  signature += '\1';
  if (file.variants_from) add(*file.variants_from);
  for (const TableReference& table : file.tables) {
    append(signature, '\1', table.tag, '\0', join(table.aliases, "\2"), '\0', mode_word(table.mode));
    append(signature, static_cast<std::int64_t>(table.period.effective), '\0',
           static_cast<std::int64_t>(table.period.until), '\0', table.version, '\0');
    add(table.file);
    std::ranges::for_each(table.includes, add);
  }
  return signature;
}

template <class Value>
Value value_or_empty(const std::unordered_map<std::string, Value>& values, const std::string& key) {
  const auto found = values.find(key);
  return found != values.end() ? found->second : Value();
}

}  // namespace

const TableCache::Loaded& TableCache::load(const FileReference& reference, FileReport& report) {
  const std::string path = files_.resolve(reference);
  const auto [found, is_new] = by_path_.try_emplace(path, Loaded{{path}});
  Loaded& loaded = found->second;
  if (!is_new) return loaded;

  report.attempt([&] {
    loaded.digest = files_.take_digest(reference);
    Compiled::Table& table = compiled_.tables[loaded.digest];
    if (!table.content) table = compile(reference, loaded.digest);
    loaded.file.content = table.content;
  });
  return loaded;
}

Compiled::Table TableCache::compile(const FileReference& reference, const std::string& digest) {
  FileReport report(diagnostics_, files_.resolve(reference));
  if (Compiled::Table known = value_or_empty(earlier_.tables, digest); known.content) {
    for (const Diagnostic& warning : known.warnings) report.warning(warning.line, warning.message);
    return known;
  }
  const std::vector<Diagnostic>& reported = diagnostics_.all();
  const std::ptrdiff_t reported_before = std::ssize(reported);
  table::Definition definition = table::read_table(files_.read_again(reference), report);
  if (report.failed()) return {};
  return {std::make_shared<table::Table>(std::move(definition)),
          {reported.begin() + reported_before, reported.end()}};
}

/// Puts one table together from its own file, the included ones and `variants.from`. `recipe` collects the
/// digests of the parts, so that zones and reloads with the same parts share the result. Null if a part is
/// unusable.
std::shared_ptr<const table::Table> TableCache::compose(const TableReference& reference, const ZoneFile& file,
                                                        ZoneTable& result, std::string& recipe,
                                                        FileReport& report) {
  static const auto no_entries = std::make_shared<const table::Table>(table::Definition());
  if (reference.file.path.empty()) return no_entries;

  std::vector<FileReference> parts = file.includes;
  parts.insert(parts.end(), reference.includes.begin(), reference.includes.end());
  bool is_usable = true;
  const auto add = [&](const FileReference& part, bool must_be_plain) {
    const Loaded& loaded = load(part, report);
    result.files.push_back(loaded.file);
    recipe += loaded.digest;
    is_usable = is_usable && loaded.file.content;
    if (!loaded.file.content || !must_be_plain || table::is_plain_list(loaded.file.content->definition()))
      return;
    report.error(part.line,
                 concat(part.path, " must be a text table without variants to be combined with other files"));
    is_usable = false;
  };
  add(reference.file, !parts.empty() || file.variants_from);
  for (const FileReference& part : parts) {
    add(part, true);
    append(recipe, '@', static_cast<int>(part.effective), ';');
  }
  if (file.variants_from) add(*file.variants_from, false);
  if (!is_usable) return nullptr;

  std::shared_ptr<const table::Table>& composed = compiled_.tables[recipe].content;
  if (!composed) composed = value_or_empty(earlier_.tables, recipe).content;
  if (composed) return composed;
  table::Definition definition = result.files.front().content->definition();
  for (std::size_t i = 0; i < parts.size(); ++i) {
    table::include_entries(definition, result.files[i + 1].content->definition(), parts[i].effective);
  }
  if (file.variants_from)
    definition = table::with_variants_from(definition, result.files.back().content->definition());
  return composed = std::make_shared<table::Table>(std::move(definition));
}

TableCache::SharedList TableCache::build_list(const ZoneFile& file, FileReport& report) {
  std::vector<ZoneTable> tables;
  std::string content;
  for (const TableReference& reference : file.tables) {
    ZoneTable table{reference.tag, reference.aliases, reference.mode};
    std::string recipe;
    table.table = compose(reference, file, table, recipe, report);
    if (!table.table) continue;
    table.version = reference.version;
    table.period = reference.period;
    table.period.effective = std::max(table.period.effective, start_of(table.table->definition().first_day));
    table.last_day = table.table->definition().last_day;
    append(content, table.tag, '\0', join(table.aliases, "\2"), '\0', recipe, '\0', mode_word(table.mode));
    tables.push_back(std::move(table));
  }
  return {std::make_shared<TableList>(std::move(tables)), digest_of(content)};
}

std::string TableCache::equip(Policy& policy, const ZoneFile& file, FileReport& report) {
  SharedList& list = lists_[list_signature(file)];
  if (!list.tables) list = build_list(file, report);
  policy.tables = list.tables;
  policy.can_collide =
      policy.variants.mode != table::VariantMode::off || policy.confusables || !policy.set.empty() ||
      !file.collide.empty() || !file.canonical.empty() ||
      std::ranges::any_of(file.tables, [](const TableReference& table) { return table.mode.has_value(); });
  for (std::size_t mode = 0; mode < mode_words.size(); ++mode)
    policy.variants_by_mode.at(mode) = {policy.idna(), static_cast<table::VariantMode>(mode),
                                        policy.variants.skip_types, policy.variants.unicode};

  // Policies with equal recipes share one collision relation, so all that bears on it must go into the
  // recipe.
  std::string recipe =
      concat(word_for(policy.idna(), idna_words), word_for(policy.scope, scope_words),
             word_for(policy.variants.mode, mode_words), policy.confusables ? " confusables " : " ",
             list.content_digest, join(policy.variants.skip_types, " "));
  const auto lend = [&](const FileReference& reference) {
    const Loaded& loaded = load(reference, report);
    append(recipe, '\0', reference.path, '\0', loaded.digest);
    if (!loaded.file.content && !report.failed())
      report.error(reference.line, concat(reference.path, " does not load"));
    return TableFile{loaded.file.path, loaded.file.content, reference.path};
  };
  if (file.variants_from) policy.lender = lend(*file.variants_from);
  recipe += '\1';
  for (const FileReference& reference : file.collide) policy.collide.push_back(lend(reference));
  if (!file.canonical.empty()) {
    recipe += '\2';
    std::vector<collision::Source> sources;
    for (const FileReference& reference : file.canonical)
      sources.push_back({reference.path, lend(reference).content});
    std::shared_ptr<const collision::CanonicalForms>& forms = canonical_forms_[recipe];
    if (!forms && !report.failed())
      report.attempt([&] { forms = std::make_shared<collision::CanonicalForms>(sources); });
    policy.canonical = forms;
  }
  return policy.can_collide ? recipe : "";
}

}  // namespace idngate
