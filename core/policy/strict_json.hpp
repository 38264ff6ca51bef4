#pragma once

#include <functional>

#include "core/base/diagnostics.hpp"
#include "core/base/json_tree.hpp"
#include "core/policy/policy.hpp"

/// Reading JSON that people write, where nothing unknown may pass. The free functions throw InputError.
namespace idngate::strict_json {

using Value = const JsonValue&;

[[noreturn]] void fail(Value value, std::string_view complaint);

const std::string& text_of(Value value);
const std::string& word_of(Value value);
bool boolean_of(Value value);
std::size_t number_of(Value value, std::size_t least, std::size_t most);
Day date_of(Value value);
Moment moment_of(Value value);
Moment until_of(Value value, Moment effective);

std::size_t index_of_choice(Value value, std::span<const std::string_view> words);

/// Reports each fault and goes on.
class Reader {
 public:
  using Read = std::function<void(Value)>;
  struct Key {
    std::string_view name;
    Read read;
    bool is_required = false;
  };

  explicit Reader(FileReport& report) : report_(report) {}

  void read_file(std::string_view bytes, const Read& read);
  void each_item(Value array, const Read& read);

  /// For an object whose keys are names.
  void each_member(Value object, const Read& read);

  /// Reads in the order of `keys`, so a reader can rely on those before it.
  void each_key(Value object, const std::vector<Key>& keys);

 private:
  FileReport& report_;
};

}  // namespace idngate::strict_json
