#include "core/idna/punycode.hpp"

#include <cstdint>
#include <limits>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::idna {
namespace {

// RFC 3492 section 5
constexpr std::uint32_t base = 36;
constexpr std::uint32_t t_min = 1;
constexpr std::uint32_t t_max = 26;
constexpr std::uint32_t skew = 38;
constexpr std::uint32_t damp = 700;
constexpr std::uint32_t initial_bias = 72;
constexpr char32_t initial_n = 0x80;
constexpr std::string_view digits = "abcdefghijklmnopqrstuvwxyz0123456789";

/// `base` for a byte that is no digit.
constexpr auto digit_values = [] {
  std::array<std::uint8_t, 256> values{};
  values.fill(base);
  for (std::uint8_t value = 0; value < base; ++value)
    values[static_cast<unsigned char>(digits[value])] = value;
  return values;
}();

constexpr std::uint32_t threshold(std::uint32_t k, std::uint32_t bias) {
  return k <= bias ? t_min : std::min(k - bias, t_max);
}

// RFC 3492 section 6.1
std::uint32_t adapt(std::uint32_t delta, std::uint32_t length, bool is_first) {
  delta = is_first ? delta / damp : delta / 2;
  delta += delta / length;
  std::uint32_t k = 0;
  for (; delta > (base - t_min) * t_max / 2; k += base) delta /= base - t_min;
  return k + (base - t_min + 1) * delta / (delta + skew);
}

bool write_number(std::uint32_t number, std::uint32_t bias, AceLabel& out) {
  for (std::uint32_t k = base; !out.full(); k += base) {
    const std::uint32_t t = threshold(k, bias);
    if (number < t) {
      out.push_back(digits[number]);
      return true;
    }
    out.push_back(digits[t + (number - t) % (base - t)]);
    number = (number - t) / (base - t);
  }
  return false;
}

// RFC 3492 section 6.3. With at most 63 code points, delta cannot overflow.
bool write_deltas(std::u32string_view label, std::uint32_t basic_count, AceLabel& out) {
  std::uint32_t delta = 0;
  std::uint32_t bias = initial_bias;
  std::uint32_t handled = basic_count;
  for (char32_t n = initial_n; handled < label.size(); ++n, ++delta) {
    char32_t next = std::numeric_limits<char32_t>::max();
    for (const char32_t c : label) next = c >= n ? std::min(next, c) : next;
    delta += (next - n) * (handled + 1);
    n = next;
    for (const char32_t c : label) {
      if (c < n) ++delta;
      if (c != n) continue;
      if (!write_number(delta, bias, out)) return false;
      bias = adapt(delta, handled + 1, handled == basic_count);
      delta = 0;
      ++handled;
    }
  }
  return true;
}

void widen(std::string_view ascii, Label& output) {
  char32_t* out = output.extend(ascii.size());
  for (const unsigned char c : ascii) *out++ = c;
}

}  // namespace

PunycodeStatus decode_punycode(std::string_view input, Label& output) {
  output.clear();
  if (const std::size_t delimiter = input.rfind('-'); delimiter != std::string_view::npos && delimiter > 0) {
    widen(input.substr(0, delimiter), output);
    input.remove_prefix(delimiter + 1);
  }

  // Past this, even the longest label would get a value above U+10FFFF.
  constexpr std::uint64_t largest_i = std::uint64_t{max_code_point} * (max_label_length + 1);
  char32_t n = initial_n;
  std::uint32_t bias = initial_bias;
  std::uint64_t i = 0;
  for (const char* next = input.begin(); next != input.end(); ++i) {
    const std::uint64_t old_i = i;
    std::uint64_t weight = 1;
    for (std::uint32_t k = base;; k += base) {
      if (next == input.end()) return PunycodeStatus::cut_short;
      const std::uint32_t digit = digit_values[static_cast<unsigned char>(*next++)];
      if (digit == base) return PunycodeStatus::bad_digit;
      i += digit * weight;
      if (i > largest_i) return PunycodeStatus::overflow;
      const std::uint32_t t = threshold(k, bias);
      if (digit < t) break;
      weight *= base - t;
    }
    const auto length = static_cast<std::uint32_t>(output.size() + 1);
    if (next != input.end()) bias = adapt(static_cast<std::uint32_t>(i - old_i), length, old_i == 0);
    n += static_cast<std::uint32_t>(i) / length;
    i = static_cast<std::uint32_t>(i) % length;
    if (!is_scalar_value(n)) return n > max_code_point ? PunycodeStatus::overflow : PunycodeStatus::surrogate;
    output.insert(i, n);
  }
  return PunycodeStatus::ok;
}

std::optional<AceLabel> to_ace(std::u32string_view label) {
  const bool is_plain = is_ascii(label);
  const std::string_view prefix = is_plain ? "" : ace_prefix;
  if (prefix.size() + label.size() > max_label_length) return std::nullopt;

  AceLabel out(prefix);
  for (const char32_t c : label) {
    if (c < initial_n) out.push_back(static_cast<char>(c));
  }
  if (is_plain) return out;
  const auto basic_count = static_cast<std::uint32_t>(out.size() - prefix.size());
  if (basic_count > 0) out.push_back('-');
  if (!write_deltas(label, basic_count, out)) return std::nullopt;
  return out;
}

std::optional<Label> from_ace(std::string_view label) {
  if (label.size() > max_label_length) return std::nullopt;
  Label decoded;
  if (!label.starts_with(ace_prefix)) {
    widen(label, decoded);
  } else if (decode_punycode(label.substr(ace_prefix.size()), decoded) != PunycodeStatus::ok) {
    return std::nullopt;
  }
  return decoded;
}

std::string in_unicode(std::string_view ace_name) {
  std::vector<std::string> labels;
  for (const std::string_view label : split(ace_name, '.')) {
    const std::optional<Label> decoded = label.size() <= max_label_length ? from_ace(label) : std::nullopt;
    labels.push_back(decoded && !decoded->empty() ? to_utf8(*decoded) : std::string(label));
  }
  return join(labels, ".");
}

}  // namespace idngate::idna
