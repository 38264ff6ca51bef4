#include "core/review/lgr_header.hpp"

#include <re2/re2.h>
#include <unicode/locid.h>
#include <unicode/uchar.h>
#include <unicode/uscript.h>

#include "core/base/text.hpp"
#include "core/base/xml.hpp"

namespace idngate::review {
namespace {

bool is_iso_language(std::string_view code) {
  for (const char* const* known = icu::Locale::getISOLanguages(); *known != nullptr; ++known) {
    if (code == *known) return true;
  }
  return false;
}

/// Cuts the first match out of the text, and returns its group.
std::string take_part(std::string& text, const RE2& pattern) {
  std::string part;
  if (RE2::PartialMatch(text, pattern, &part)) RE2::Replace(&text, pattern, " ");
  return part;
}

}  // namespace

bool is_language_tag(std::string_view tag) {
  UErrorCode status = U_ZERO_ERROR;
  static_cast<void>(icu::Locale::forLanguageTag(std::string(tag), status));
  return U_SUCCESS(status) && !tag.empty() && tag.substr(0, tag.find('-')).size() <= 3;
}

std::optional<std::string> language_tag_for(std::string_view tag) {
  UErrorCode status = U_ZERO_ERROR;
  icu::Locale locale = icu::Locale::forLanguageTag(std::string(tag), status);
  locale.canonicalize(status);
  const std::string_view language = locale.getLanguage();
  if (U_SUCCESS(status) && is_language_tag(tag) &&
      (language.empty() ? *locale.getScript() != 0 : is_iso_language(language)))
    return locale.toLanguageTag<std::string>(status);
  const int script = u_getPropertyValueEnum(UCHAR_SCRIPT, std::string(tag).c_str());
  if (script == UCHAR_INVALID_CODE) return std::nullopt;
  return concat("und-", uscript_getShortName(static_cast<UScriptCode>(script)));
}

std::vector<std::string> fill_template(std::string& html, std::string_view contact) {
  RE2::Replace(&html, R"((?s)<div class="instructions">.*?</div>)", "");
  std::string rest(contact);
  const std::string email = take_part(rest, R"([<(]?(?:mailto:)?([^\s<>(),;]+@[^\s<>(),;]+)[>)]?)");
  const std::string phone = take_part(rest, R"((\+[0-9][0-9 .()-]{4,}[0-9]))");
  std::string name;
  RE2::FullMatch(rest, R"([\s,;]*(.*?)[\s,;]*)", &name);
  if (phone.empty()) RE2::Replace(&html, R"(<li>[^\n]*\[Please fill in optional Phone Number\]</li>\s*)", "");
  for (const auto& [blank, text] : {std::pair("[Please fill in Contact Name]", name),
                                    {"[Please fill in Email address]", email},
                                    {"[Please fill in optional Phone Number]", phone}}) {
    const std::size_t at = html.find(blank);
    if (at != std::string::npos && !text.empty())
      html.replace(at, std::string_view(blank).size(), xml::escape(text));
  }
  std::vector<std::string> blanks;
  const RE2 any_blank(R"((\[Please [^\]\n]*\]))");
  std::string blank;
  for (re2::StringPiece unread(html); RE2::FindAndConsume(&unread, any_blank, &blank);)
    blanks.push_back(blank);
  return blanks;
}

}  // namespace idngate::review
