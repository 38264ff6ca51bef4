#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <string_view>

#include "core/base/unicode.hpp"

namespace idngate::idna {

/// RFC 5892 section 3
enum class DerivedProperty { pvalid, contextj, contexto, disallowed, unassigned };

DerivedProperty derive_property(char32_t code_point);

/// What the protocols ask about a code point, in one word. For a label, the flags of all its code points
/// together tell which rules need a closer look.
class Traits {
 public:
  enum Flag : std::uint32_t {
    known = 1U << 16,
    refused_2008 = 1U << 17,
    needs_context = 1U << 18,
    refused_2003 = 1U << 19,
    changed_by_nameprep = 1U << 20,
    mark = 1U << 21,
    digit = 1U << 22,
    may_compose = 1U << 23,  // NFC_Quick_Check is not Yes.
    decomposes = 1U << 24,
    right_to_left = 1U << 25,  // R, AL or AN: RFC 5893 applies.
    rtl_2003 = 1U << 26,       // RFC 3454 table D.1
    ltr_2003 = 1U << 27,       // RFC 3454 table D.2
    left_to_right = 1U << 28,
    non_ascii = 1U << 29,
    reorders = 1U << 30,  // The combining class is not 0.
  };

  explicit Traits(std::uint32_t bits = 0) : bits_(bits) {}

  bool has(std::uint32_t any_of) const { return (bits_ & any_of) != 0; }
  std::uint8_t combining_class() const { return bits_ & 0xFF; }

  /// ICU's UScriptCode.
  int script() const { return static_cast<int>((bits_ >> 8) & 0xFF); }

  static Traits of(char32_t code_point) {
    const std::uint32_t bits = remembered[code_point].load(std::memory_order_relaxed);
    return Traits(bits != 0 ? bits : work_out(code_point));
  }

  /// Only the flags of the result have a meaning.
  static Traits of(std::u32string_view label) {
    std::uint32_t bits = 0;
    for (const char32_t code_point : label) bits |= of(code_point).bits_;
    return Traits(bits);
  }

 private:
  static std::uint32_t work_out(char32_t code_point);

  /// Filled on first use, so that only the pages of scripts in use take memory.
  static std::array<std::atomic<std::uint32_t>, max_code_point + 1> remembered;

  std::uint32_t bits_;
};

}  // namespace idngate::idna
