#include "core/collision/keys.hpp"

#include <unicode/uniset.h>

#include "core/base/digest.hpp"
#include "core/base/unicode.hpp"
#include "core/collision/folding.hpp"
#include "core/idna/normalize.hpp"
#include "core/idna/properties.hpp"

namespace idngate::collision {
namespace {

// Stores and registries keep keys. Any change to how they are made must change this too.
constexpr std::string_view key_method = "fold-1";

constexpr std::uint32_t first_expansion = max_code_point + 1;

/// Under IDNA2003, ToASCII composes variants and reorders their marks. So keys are made from decomposed
/// text, in which all marks count as one.
void equate_all_marks(std::vector<Equation>& equations) {
  UErrorCode status = U_ZERO_ERROR;
  static const icu::UnicodeSet marks(u"[[:age=3.2:]-[:ccc=0:]]", status);
  for (int i = 0; i < marks.size(); ++i)
    equations.emplace_back(U"\u0300", std::u32string(1, static_cast<char32_t>(marks.charAt(i))));
}

void decompose(std::vector<Equation>& equations) {
  for (auto& [one, other] : equations) {
    one = idna::nfd(one);
    other = idna::nfd(other);
  }
  if (!equations.empty()) equate_all_marks(equations);
}

}  // namespace

InlineString<char, 16> to_text(VariantKey key) {
  InlineString<char, 16> text;
  char* digit = text.extend(16);
  for (int shift = 60; shift >= 0; shift -= 4)
    *digit++ = "0123456789abcdef"[(static_cast<std::uint64_t>(key) >> shift) & 15];
  return text;
}

KeyMaker::KeyMaker(std::vector<Equation> equations, IdnaVersion version) {
  if (version == IdnaVersion::idna2003) decompose(equations);
  const Folding folding = solve_folding(std::move(equations));
  decomposes_ = version == IdnaVersion::idna2003 && !folding.empty();
  std::string description = concat(key_method, decomposes_ ? " decomposed" : "");
  for (const auto& [code_point, image] : folding) {
    append(description, ';', hex(code_point), '=', notation(image));
    const bool is_direct = image.size() == 1 && image[0] != 0;
    images_.set(code_point,
                is_direct ? image[0] : first_expansion + static_cast<std::uint32_t>(expansions_.size()));
    if (!is_direct) expansions_.push_back(image);
  }
  fingerprint_ = short_digest_of(description);
}

VariantKey KeyMaker::key_of(std::u32string_view label) const {
  if (decomposes_ && idna::Traits::of(label).has(idna::Traits::decomposes))
    return hash_folded(idna::nfd(label));
  return hash_folded(label);
}

bool KeyMaker::any_run(std::u32string_view label,
                       const std::function<bool(std::u32string_view, VariantKey)>& visit) const {
  // All marks fold alike, so code points can be decomposed one by one.
  std::vector<std::u32string> decomposed;
  if (decomposes_ && idna::Traits::of(label).has(idna::Traits::decomposes)) {
    for (const char32_t& c : label) decomposed.push_back(idna::nfd({&c, 1}));
  }
  for (std::size_t begin = 0; begin < label.size(); ++begin) {
    VariantKey key = key_of_nothing;
    for (std::size_t last = begin; last < label.size(); ++last) {
      key = hash_folded(decomposed.empty() ? label.substr(last, 1) : decomposed[last], key);
      if (visit(label.substr(begin, last + 1 - begin), key)) return true;
    }
  }
  return false;
}

VariantKey KeyMaker::hash_folded(std::u32string_view text, VariantKey before) const {
  auto hash = static_cast<std::uint64_t>(before);
  const auto mix = [&hash](char32_t symbol) {
    hash = (hash ^ symbol) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 29;
  };
  for (const char32_t code_point : text) {
    const std::uint32_t image = images_[code_point];
    if (image < first_expansion) {
      mix(image == 0 ? code_point : image);
    } else {
      std::ranges::for_each(expansions_[image - first_expansion], mix);
    }
  }
  return static_cast<VariantKey>(hash);
}

}  // namespace idngate::collision
