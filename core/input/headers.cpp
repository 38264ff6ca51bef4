#include "core/input/headers.hpp"

#include <unicode/uchar.h>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/idna/normalize.hpp"

namespace idngate::input {
namespace {

/// By column, the likeliest first.
constexpr std::array<std::string_view, column_count> usual_headers = {
    "domain domainname domains domainnames fqdn ldhname domainenom nomdedomaine domaine dominio "
    "nombrededominio "
    "nomededomínio nomedominio domäne domänenname domän domännamn domene domenenavn domæne domænenavn domein "
    "domeinnaam domena doména nazwadomeny verkkotunnus lén домен доменноеимя доменнеім'я 域名 網域 ドメイン "
    "ドメイン名 "
    "도메인 name names alabel ace acename punycode ulabel unicodename idn label",
    "tag languagetag langtag idntag idntableid idntable idnlang idnlanguage idnlanguagetag idnlangtag "
    "idnlanguagecode "
    "idnscript languagecode langcode language lang languageid tableid table script scriptcode lgr repertoire "
    "sprache "
    "sprachcode langue codelangue idioma lengua lingua língua taal språk sprog kieli język jazyk tungumál "
    "язык мова "
    "език 语言 語言 言語 언어",
    "registrar registrarid clid sponsoringregistrar sponsor registrarhandle registrador registraire "
    "rejestrator "
    "регистратор 注册商",
    "registrant registrantid registranthandle registrantcontact registrantcontactid holder holderid inhaber "
    "titulaire "
    "titular registrante abonent 注册人 owner ownerid ownerhandle",
    "bundle",
    "role",
};

const std::vector<std::string>& keys_of(Column column) {
  static const auto keys = [] {
    std::array<std::vector<std::string>, column_count> all;
    for (std::size_t i = 0; i < column_count; ++i) {
      for (const std::string_view word : split_words(usual_headers.at(i)))
        all.at(i).push_back(header_key(word));
    }
    return all;
  }();
  return keys.at(static_cast<std::size_t>(column));
}

bool has_any(const std::string& key, std::string_view parts) {
  return std::ranges::any_of(split_words(parts),
                             [&](std::string_view part) { return key.find(part) != std::string::npos; });
}

}  // namespace

std::string header_key(std::string_view cell) {
  constexpr std::size_t longest_header = 200;
  std::u32string text = idna::nfd(idna::case_fold(from_utf8(cell.substr(0, longest_header))));
  // A dot stays, so that the name la.bel is no header.
  std::erase_if(text, [](char32_t c) { return c != U'.' && u_isalnum(static_cast<UChar32>(c)) == 0; });
  return to_utf8(text);
}

std::optional<std::size_t> find_header(const Cells& cells, Column column) {
  std::vector<std::string> keys;
  for (const std::string& cell : cells) keys.push_back(header_key(cell));
  for (const std::string& wanted : keys_of(column)) {
    if (const auto found = std::ranges::find(keys, wanted); found != keys.end()) return found - keys.begin();
  }
  return std::nullopt;
}

bool hints_at_tags(std::string_view cell) {
  return has_any(header_key(cell), "lang sprach idntab idnscript") && !rules_out_tags(cell);
}

bool rules_out_tags(std::string_view cell) {
  const std::string key = header_key(cell);
  return key == "cc" ||
         has_any(key,
                 "country land pays pais kraj tld zone contact registra owner holder admin tech mail "
                 "lock dnssec renew premium active signed status");
}

bool is_null(std::string_view cell) {
  constexpr std::array<std::string_view, 8> spellings = {"null",   "\\n", "(null)", "<null>",
                                                         "[null]", "∅",   "␀",      "¤"};
  return std::ranges::any_of(spellings,
                             [cell](std::string_view each) { return equal_ignoring_case(cell, each); });
}

}  // namespace idngate::input
