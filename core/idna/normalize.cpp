#include "core/idna/normalize.hpp"

#include <unicode/normalizer2.h>
#include <unicode/usprep.h>

#include <array>
#include <stdexcept>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate::idna {
namespace {

void require(UErrorCode status) {
  if (U_FAILURE(status)) throw std::runtime_error(concat("ICU failed: ", u_errorName(status)));
}

const icu::Normalizer2& normalizer(const char* data, UNormalization2Mode mode) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* found = icu::Normalizer2::getInstance(nullptr, data, mode, status);
  require(status);
  return *found;
}

icu::UnicodeString to_icu(std::u32string_view text) {
  return icu::UnicodeString::fromUTF32(reinterpret_cast<const UChar32*>(text.data()),
                                       static_cast<int>(text.size()));
}

std::u32string from_icu(const icu::UnicodeString& text) {
  return from_utf16({text.getBuffer(), static_cast<std::size_t>(text.length())});
}

std::u32string normalize(const icu::Normalizer2& form, std::u32string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::UnicodeString result = form.normalize(to_icu(text), status);
  require(status);
  return from_icu(result);
}

const UStringPrepProfile* nameprep_profile() {
  static const UStringPrepProfile* const profile = [] {
    UErrorCode status = U_ZERO_ERROR;
    const UStringPrepProfile* opened = usprep_openByType(USPREP_RFC3491_NAMEPREP, &status);
    require(status);
    return opened;
  }();
  return profile;
}

}  // namespace

std::u32string nfc(std::u32string_view text) { return normalize(normalizer("nfc", UNORM2_COMPOSE), text); }
std::u32string nfd(std::u32string_view text) { return normalize(normalizer("nfc", UNORM2_DECOMPOSE), text); }
std::u32string nfkc(std::u32string_view text) { return normalize(normalizer("nfkc", UNORM2_COMPOSE), text); }
std::u32string case_fold(std::u32string_view text) { return from_icu(to_icu(text).foldCase()); }

bool is_nfc(std::u32string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  return normalizer("nfc", UNORM2_COMPOSE).isNormalized(to_icu(text), status) != 0;
}

std::optional<std::u32string> nameprep(char32_t code_point) {
  if (!is_scalar_value(code_point)) return std::nullopt;
  const icu::UnicodeString input(static_cast<UChar32>(code_point));
  std::array<char16_t, 64> output;  // The longest expansion, that of U+FDFA, has 18 code points.
  UErrorCode status = U_ZERO_ERROR;
  const int length = usprep_prepare(nameprep_profile(), input.getBuffer(), input.length(), output.data(),
                                    output.size(), USPREP_DEFAULT, nullptr, &status);
  // Presentation forms such as U+FB1D expand to a letter and a mark, which alone break the rule on direction.
  if (status == U_STRINGPREP_CHECK_BIDI_ERROR) return nfkc({&code_point, 1});
  if (status == U_STRINGPREP_PROHIBITED_ERROR || status == U_STRINGPREP_UNASSIGNED_ERROR) return std::nullopt;
  require(status);
  return from_utf16({output.data(), static_cast<std::size_t>(length)});
}

std::optional<std::u32string> uts46_mapping(char32_t code_point) {
  // Before Unicode 15.1 the capital sharp s mapped to "ss", which is another name than the one typed.
  if (code_point == U'\u1E9E') return U"\u00DF";
  static const icu::Normalizer2& mapping = normalizer("uts46", UNORM2_COMPOSE);
  std::u32string mapped = normalize(mapping, {&code_point, 1});
  if (contains(mapped, replacement_character)) return std::nullopt;
  return mapped;
}

}  // namespace idngate::idna
