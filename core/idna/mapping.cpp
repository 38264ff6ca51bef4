#include "core/idna/mapping.hpp"

#include <unicode/uchar.h>

#include "core/base/text.hpp"
#include "core/idna/normalize.hpp"
#include "core/idna/properties.hpp"
#include "core/idna/protocol.hpp"
#include "core/idna/punycode.hpp"

namespace idngate::idna {
namespace {

bool is_blank(char32_t c) { return u_isUWhiteSpace(static_cast<UChar32>(c)) || c == U'\uFEFF'; }

// RFC 3490 section 3.1
bool is_wide_dot(char32_t c) { return c == U'\u3002' || c == U'\uFF0E' || c == U'\uFF61'; }

/// A typed label may be in ACE form already.
std::optional<AceLabel> encode_typed_label(IdnaVersion version, std::u32string_view typed) {
  const std::u32string mapped = map_label(version, typed);
  if (!mapped.starts_with(U"xn--") || !std::ranges::all_of(mapped, is_ldh))
    return to_valid_ace(version, mapped);
  const std::string ace = to_utf8(mapped);
  const std::optional<Label> decoded = from_ace(ace);
  if (!decoded || is_ascii(decoded->view())) return std::nullopt;
  return to_valid_ace(version, *decoded);
}

}  // namespace

std::u32string tidy_typed_name(std::string_view utf8) {
  std::u32string name = from_utf8(utf8);
  while (!name.empty() && is_blank(name.back())) name.pop_back();
  name.erase(name.begin(), std::ranges::find_if_not(name, is_blank));
  std::ranges::replace_if(name, is_wide_dot, U'.');
  if (name.ends_with(U'.')) name.pop_back();
  return name;
}

std::u32string map_label(IdnaVersion version, std::u32string_view label) {
  std::u32string mapped;
  mapped.reserve(label.size());
  for (const char32_t c : label) {
    if (c < 0x80) {
      mapped += static_cast<char32_t>(to_lower(static_cast<char>(c)));
    } else if (!is_never_valid(version, c)) {
      mapped += c;
    } else {
      mapped +=
          (version == IdnaVersion::idna2003 ? nameprep(c) : uts46_mapping(c)).value_or(std::u32string(1, c));
    }
  }
  const Traits all = Traits::of(mapped);
  // Today's NFC could turn a code point that Unicode 3.2 lacks into one that it has.
  if (version == IdnaVersion::idna2003 && all.has(Traits::refused_2003)) return mapped;
  return all.has(Traits::may_compose | Traits::reorders) ? nfc(mapped) : mapped;
}

std::optional<std::string> to_valid_ace_name(IdnaVersion version, std::u32string_view name) {
  std::string out;
  for (;;) {
    const std::size_t dot = name.find(U'.');
    const std::optional<AceLabel> label = encode_typed_label(version, name.substr(0, dot));
    if (!label) return std::nullopt;
    out += label->view();
    if (out.size() > max_name_length) return std::nullopt;
    if (dot == std::u32string_view::npos) return out;
    out += '.';
    name.remove_prefix(dot + 1);
  }
}

}  // namespace idngate::idna
