#include "core/base/json_tree.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <span>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace idngate {
namespace {

struct LineCount {
  std::uint32_t current = 1;
  std::uint32_t of_last_token = 1;
};

/// The parser tells its handler no place, so the input counts lines as it is read.
struct CountingIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  LineCount* lines;

  reference operator*() const { return *at; }
  bool operator==(const CountingIterator& other) const { return at == other.at; }
  CountingIterator& operator++() {
    if (*at == '\n') ++lines->current;
    if (!is_space(*at++)) lines->of_last_token = lines->current;
    return *this;
  }
};

class TreeBuilder final : public nlohmann::json_sax<nlohmann::json> {
 public:
  JsonValue parse(std::string_view text) {
    nlohmann::json::sax_parse(CountingIterator{text.begin(), &lines_}, CountingIterator{text.end(), &lines_},
                              this, nlohmann::json::input_format_t::json, /*strict=*/true,
                              /*ignore_comments=*/true);
    return std::move(top_.items.front());
  }

  bool null() override { return add(Kind::null); }
  bool boolean(bool value) override { return add(Kind::boolean, value ? 1 : 0); }
  bool number_integer(number_integer_t /*value*/) override { return add(Kind::other); }
  bool number_unsigned(number_unsigned_t value) override { return add(Kind::whole_number, value); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return add(Kind::other); }
  bool binary(binary_t& /*value*/) override { return add(Kind::other); }
  bool string(string_t& value) override { return add(Kind::string, 0, value); }
  bool start_object(std::size_t /*size*/) override { return open(Kind::object); }
  bool start_array(std::size_t /*size*/) override { return open(Kind::array); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& value) override {
    key_ = value;
    return true;
  }

  bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    throw InputError(lines_.of_last_token, concat("malformed JSON: ", json_error_cause(error.what())));
  }

 private:
  using Kind = JsonValue::Kind;

  bool add(Kind kind, std::uint64_t number = 0, const std::string& text = {}) {
    // An item of an array goes by the array's key in messages.
    const JsonValue& parent = *open_.back();
    open_.back()->items.push_back(
        {kind, lines_.of_last_token, number, parent.kind == Kind::array ? parent.key : key_, text});
    return true;
  }

  bool open(Kind kind) {
    if (open_.size() > max_json_depth)
      throw InputError(lines_.current, concat("values are nested more than ", max_json_depth, " deep"));
    add(kind);
    open_.push_back(&open_.back()->items.back());
    open_.back()->items.reserve(2);
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  LineCount lines_;
  std::string key_;
  JsonValue top_;
  std::vector<JsonValue*> open_{&top_};
};

}  // namespace

JsonValue parse_json_tree(std::string_view text) {
  // The parser would take a zero byte for the end of the file.
  if (contains(text, '\0')) throw InputError(0, "the file has zero bytes in it, so it is not JSON");
  if (contains(text, '\n')) return TreeBuilder().parse(text);
  return TreeBuilder().parse(join(split_lines(text), "\n"));
}

const JsonValue* member_of(const JsonValue& object, std::string_view key) {
  const auto found = std::ranges::find(object.items, key, &JsonValue::key);
  return object.kind == JsonValue::Kind::object && found != object.items.end() ? &*found : nullptr;
}

JsonValue merge_patch(const JsonValue& target, const JsonValue& patch) {
  if (patch.kind != JsonValue::Kind::object) return patch;
  JsonValue merged{.kind = patch.kind, .line = patch.line, .key = patch.key, .origin = patch.origin};
  const auto members = target.kind == patch.kind ? std::span(target.items) : std::span<const JsonValue>();
  for (const JsonValue& member : members) {
    if (std::ranges::find(patch.items, member.key, &JsonValue::key) == patch.items.end())
      merged.items.push_back(member);
  }
  for (const JsonValue& member : patch.items) {
    if (member.kind == JsonValue::Kind::null) continue;
    const auto old = std::ranges::find(members, member.key, &JsonValue::key);
    merged.items.push_back(merge_patch(old != members.end() ? *old : JsonValue(), member));
  }
  return merged;
}

std::string json_error_cause(std::string_view message) {
  message = message.substr(0, std::min(message.find("; last read"), message.find(" parsing '")));
  const std::size_t dash = message.find(" - ");
  return std::string(message.substr(dash != std::string_view::npos ? dash + 3 : message.find(' ') + 1));
}

}  // namespace idngate
