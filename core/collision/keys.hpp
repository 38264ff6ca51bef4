#pragma once

#include <functional>

#include "core/collision/folding.hpp"
#include "core/collision/mappings.hpp"

namespace idngate::collision {

/// Equal for any two labels that collide, and seldom for others. It is a hash, so it
/// does not hold the label.
enum class VariantKey : std::uint64_t {};

/// 16 hexadecimal digits.
InlineString<char, 16> to_text(VariantKey key);

/// Gives the keys of one zone.
///
/// The index label of RFC 7940 section 8.5 misses variants that rest on sequences or on context. This
/// ignores context, and folds labels by a mapping under which both sides of every variant are equal.
class KeyMaker {
 public:
  /// `equations` has pairs of texts that must have one key.
  KeyMaker(std::vector<Equation> equations, IdnaVersion version);

  VariantKey key_of(std::u32string_view label) const;

  /// Calls `visit` with each run of a label's code points and its key, until it returns true.
  bool any_run(std::u32string_view label,
               const std::function<bool(std::u32string_view, VariantKey)>& visit) const;

  /// A digest of the folding: equal fingerprints mean equal keys for every label.
  const std::string& fingerprint() const { return fingerprint_; }

 private:
  static constexpr VariantKey key_of_nothing{0x243F6A8885A308D3};

  /// The key of a text that goes on from one with the key `before`.
  VariantKey hash_folded(std::u32string_view text, VariantKey before = key_of_nothing) const;

  bool decomposes_;
  table::CodePointMap
      images_;  ///< 0: itself. Up to U+10FFFF: that code point. Above: an index into `expansions_`.
  std::vector<std::u32string> expansions_;
  std::string fingerprint_;
};

}  // namespace idngate::collision
