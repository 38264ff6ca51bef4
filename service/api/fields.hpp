#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <forward_list>
#include <initializer_list>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// The fields of a call, from a JSON body or a query string. Each reader throws http::Problem.
namespace idngate::api {

constexpr std::size_t max_checks = 1000;

/// An id is a string, and in a command it may also be an integer.
enum class FieldType { text, id, boolean, number, list, objects };

// clang-format off
#define IDNGATE_FIELDS(ROW)     \
  ROW(name, text)               \
  ROW(tag, text)                \
  ROW(at, text)                 \
  ROW(convert, boolean)         \
  ROW(registrar, id)            \
  ROW(registrant, id)           \
  ROW(limit, number)            \
  ROW(disposition, text)        \
  ROW(other, text)              \
  ROW(cascade, boolean)         \
  ROW(zone, text)               \
  ROW(offset, number)           \
  ROW(promote, boolean)         \
  ROW(only, boolean)            \
  ROW(claim, boolean)           \
  ROW(variants, list)           \
  ROW(merge, boolean)           \
  ROW(allow_reserved, boolean)  \
  ROW(after, text)              \
  ROW(dry_run, boolean)         \
  ROW(search, text)             \
  ROW(unsold, boolean)          \
  ROW(activate, list)           \
  ROW(prepare, boolean)         \
  ROW(confirm, boolean)         \
  ROW(action, text)             \
  ROW(fingerprint, text)        \
  ROW(held, objects)            \
  ROW(of, text)                 \
  ROW(allow, list)              \
  ROW(notices, objects)         \
  ROW(id, text)                 \
  ROW(not_after, text)          \
  ROW(accepted, text)           \
  ROW(collides, text)           \
  ROW(frame, text)              \
  ROW(names, list)              \
  ROW(deactivate, list)         \
  ROW(together, boolean)        \
  ROW(revision, text)           \
  ROW(validator, text)          \
  ROW(resume, text)             \
  ROW(seen, text)
// clang-format on

#define IDNGATE_ENUMERATOR(field, type) field,
#define IDNGATE_NAME(field, type) #field,
#define IDNGATE_TYPE(field, type) FieldType::type,
enum class Field : std::uint8_t { IDNGATE_FIELDS(IDNGATE_ENUMERATOR) };
constexpr auto field_names = std::to_array<std::string_view>({IDNGATE_FIELDS(IDNGATE_NAME)});
constexpr std::array field_types = {IDNGATE_FIELDS(IDNGATE_TYPE)};
#undef IDNGATE_TYPE
#undef IDNGATE_NAME
#undef IDNGATE_ENUMERATOR
#undef IDNGATE_FIELDS
static_assert(field_names.size() <= 64, "FieldSet has a bit for each field");

constexpr std::string_view name_of(Field field) { return field_names[static_cast<std::size_t>(field)]; }
constexpr FieldType type_of(Field field) { return field_types[static_cast<std::size_t>(field)]; }

class FieldSet {
 public:
  constexpr FieldSet(std::initializer_list<Field> fields = {}) {
    for (const Field field : fields) add(field);
  }
  constexpr bool has(Field field) const { return (bits_ & mask(field)) != 0; }
  constexpr void add(Field field) { bits_ |= mask(field); }

  constexpr void remove(Field field) { bits_ &= ~mask(field); }
  constexpr FieldSet with(Field field) const {
    FieldSet more = *this;
    more.add(field);
    return more;
  }

  constexpr std::optional<Field> find(std::string_view name) const {
    for (std::uint64_t rest = bits_; rest != 0; rest &= rest - 1) {
      const auto field = static_cast<Field>(std::countr_zero(rest));
      if (name_of(field) == name) return field;
    }
    return std::nullopt;
  }

  bool operator==(const FieldSet&) const = default;

 private:
  static constexpr std::uint64_t mask(Field field) {
    return std::uint64_t{1} << static_cast<unsigned>(field);
  }
  std::uint64_t bits_ = 0;
};

struct Lists;

/// The fields of one object. Booleans and numbers are kept as they are written.
class Fields {
 public:
  FieldSet given;  ///< A null does not count as given.
  Lists* lists = nullptr;

  std::string_view operator[](Field field) const { return values_[places_[static_cast<std::size_t>(field)]]; }
  bool is_true(Field field) const { return (*this)[field] == "true"; }
  std::span<const std::string> list(Field field) const;
  std::span<const Fields> objects(Field field) const;

  /// Once for each field.
  void set(Field field, std::string_view value) {
    values_.at(places_[static_cast<std::size_t>(field)] = ++count_) = value;
    given.add(field);
  }
  bool operator==(const Fields&) const = default;

 private:
  // A batch has a thousand of these, and no call takes more than a few of all the fields.
  std::array<std::uint8_t, field_names.size()> places_{};
  std::uint8_t count_ = 0;
  std::array<std::string_view, 11> values_;  ///< The first stays empty.
};

/// Those that are not empty.
struct Lists {
  std::map<Field, std::vector<std::string>> texts;
  std::map<Field, std::vector<Fields>> objects;
};

/// Its fields point into the text that was read, or into `strings` and `lists`.
struct Arguments {
  std::vector<Fields> items;
  std::forward_list<std::string> strings;
  std::forward_list<Lists> lists;
};

enum class BodyShape { object, batch, command };

/// An unknown field is refused, because a misspelled "tag" would get a verdict under another table.
Arguments read_json(std::string_view body, BodyShape shape, FieldSet known);

enum class OtherFields { refuse, ignore };
Arguments read_query(std::string_view query, FieldSet known, OtherFields others = OtherFields::refuse);

/// The two halves of read_json. The quick one takes the usual bodies, in ASCII without escapes, and gives
/// nothing for any other. The full one takes all, and words the errors.
std::optional<Arguments> read_simple_json(std::string_view body, BodyShape shape, FieldSet known);
Arguments read_any_json(std::string_view body, BodyShape shape, FieldSet known);

}  // namespace idngate::api
