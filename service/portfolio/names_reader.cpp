#include "service/portfolio/names_reader.hpp"

#include <set>

#include "core/idna/mapping.hpp"

namespace idngate::portfolio {
namespace {

input::ReadOptions knowing(input::ReadOptions options, const std::vector<const PolicySet*>& sets) {
  std::set<const TableList*> lists;
  for (const PolicySet* policies : sets) {
    for (const Zone& zone : policies->zones()) lists.insert(zone.policy->tables.get());
  }
  options.columns.is_tag = [lists](std::string_view cell) {
    return std::ranges::any_of(lists, [cell](const TableList* list) { return list->find(cell) != nullptr; });
  };
  options.columns.is_name = [sets](std::string_view cell) {
    const std::u32string name = idna::tidy_typed_name(cell);
    const std::size_t dot = name.find(U'.');
    return dot != std::u32string::npos && name.find_first_of(U"@/ ") == std::u32string::npos &&
           std::ranges::any_of(sets, [&](const PolicySet* policies) {
             return policies->find_typed(name.substr(dot + 1)) != nullptr;
           });
  };
  return options;
}

}  // namespace

NamesReader::NamesReader(std::istream& stream, input::ReadOptions options,
                         const std::vector<const PolicySet*>& policies)
    : records_(input::source_of(stream), knowing(std::move(options), policies)) {}

std::vector<Record> NamesReader::read(std::size_t count) {
  std::vector<Record> records;
  records.reserve(count);
  while (records.size() < count && !is_at_end_) {
    Record record;
    is_at_end_ = !records_.next(record);
    if (!is_at_end_ && (!records_.repeats_names() || seen_.insert(record.name)))
      records.push_back(std::move(record));
  }
  if (!std::exchange(has_names_, true) && records.empty()) throw InputError(0, "there are no names in it");
  return records;
}

}  // namespace idngate::portfolio
