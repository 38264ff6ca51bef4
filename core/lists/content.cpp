#include "core/lists/content.hpp"

#include "core/base/text.hpp"

namespace idngate::lists {
namespace {

std::string_view take_field(std::string_view& line) {
  const std::string_view field = line.substr(0, line.find('\t'));
  line.remove_prefix(std::min(line.size(), field.size() + 1));
  return field;
}

void put_time(std::string& text, Moment time, Moment usual) {
  text += '\t';
  if (time != usual) append(text, static_cast<std::int64_t>(time));
}

Moment take_time(std::string_view& line, Moment usual) {
  const std::string_view field = take_field(line);
  return field.empty() ? usual : static_cast<Moment>(parse_number<std::int64_t>(field).value());
}

}  // namespace

void Content::add(const Entry& entry) {
  offsets_.push_back(static_cast<std::uint32_t>(text_.size()));
  append(text_, entry.label, '\t', entry.zone, '\t', entry.lookup_key);
  put_time(text_, entry.inserted, Moment::earliest);
  append(text_, '\t', entry.value);
  put_time(text_, entry.period.effective, Moment::earliest);
  put_time(text_, entry.period.until, Moment::latest);
  text_.erase(text_.find_last_not_of('\t') + 1);
  text_ += '\n';
  if (entry.period.effective != Moment::earliest) ++turns[entry.period.effective].starting;
  if (entry.period.until != Moment::latest) ++turns[entry.period.until].ending;
}

void Content::finish() {
  const auto line = [this](std::uint32_t offset) { return line_at(offset); };
  std::ranges::sort(offsets_, {}, line);
  offsets_.erase(std::unique(offsets_.begin(), offsets_.end(),
                             [&](auto one, auto other) { return line(one) == line(other); }),
                 offsets_.end());
  offsets_.shrink_to_fit();
  text_.shrink_to_fit();
  // A label's entries without a zone sort first.
  std::pair<std::string_view, std::string_view> last;
  for (const std::uint32_t offset : offsets_) {
    std::string_view fields = line_at(offset);
    const std::string_view label = take_field(fields);
    const std::string_view zone = take_field(fields);
    if (label == last.first && (last.second.empty() || last.second == zone)) continue;
    last = {label, zone};
    ++labels_by_zone_[std::string(zone)];
  }
}

std::string_view Content::line_at(std::uint32_t offset) const {
  const std::string_view rest = std::string_view(text_).substr(offset);
  return rest.substr(0, rest.find('\n'));
}

Entry Content::at(std::size_t index) const {
  std::string_view line = line_at(offsets_[index]);
  Entry entry{take_field(line), take_field(line), take_field(line)};
  if (line.empty()) return entry;
  entry.inserted = take_time(line, Moment::earliest);
  entry.value = take_field(line);
  entry.period = {take_time(line, Moment::earliest), take_time(line, Moment::latest)};
  return entry;
}

std::size_t Content::first_with(std::string_view label) const {
  // A tab sorts before every character of a label, so the lines are in the order of their labels.
  const auto found =
      std::ranges::lower_bound(offsets_, label, {}, [this](std::uint32_t offset) { return line_at(offset); });
  return static_cast<std::size_t>(found - offsets_.begin());
}

bool Content::has(std::string_view label, std::string_view zone) const {
  for (std::size_t i = first_with(label); i < entry_count() && at(i).label == label; ++i) {
    if (at(i).zone.empty() || at(i).zone == zone) return true;
  }
  return false;
}

bool Content::has_like(const Entry& entry) const {
  for (std::size_t i = first_with(entry.label); i < entry_count() && at(i).label == entry.label; ++i) {
    const Entry own = at(i);
    if ((own.zone.empty() || own.zone == entry.zone) && own.value == entry.value &&
        own.period == entry.period)
      return true;
  }
  return false;
}

std::size_t Content::different_count() const {
  std::size_t count = patterns.all().size();
  for (const auto& [zone, labels] : labels_by_zone_) count += labels;
  return count;
}

std::size_t Content::count_in(std::span<const std::string> zones) const {
  std::size_t count = patterns.all().size();
  for (const auto& [zone, labels] : labels_by_zone_)
    count += zone.empty() || contains(zones, zone) ? labels : 0;
  return count;
}

}  // namespace idngate::lists
