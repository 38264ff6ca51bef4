#include "core/input/headers.hpp"

#include <unicode/uchar.h>

#include <array>
#include <unordered_map>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/idna/normalize.hpp"

namespace idngate::input {
namespace {

struct HeaderWords {
  Column column;
  int rank;
  std::string_view words;
};

/// Ids outrank display names, and a word of the trade outranks one that has other meanings too.
constexpr auto usual_headers = std::to_array<HeaderWords>({
    {Column::name, 4,
     "domain domainname domains domainnames fqdn ldhname domainenom nomdedomaine domaine dominio "
     "nombrededominio nomededomínio nomedominio domäne domänenname domän domännamn domene domenenavn domæne "
     "domænenavn domein domeinnaam domena doména nazwadomeny verkkotunnus lén домен доменноеимя доменнеім'я "
     "域名 網域 ドメイン ドメイン名 도메인"},
    {Column::name, 3, "name names"},
    {Column::name, 2, "alabel ace acename punycode"},
    {Column::name, 1, "ulabel unicodename idn label dnl"},
    {Column::tag, 4,
     "tag languagetag langtag idntag idntableid idntable idnlang idnlanguage idnlanguagetag idnlangtag "
     "idnlanguagecode"},
    {Column::tag, 3, "idnscript languagecode langcode sprachcode codelangue"},
    {Column::tag, 2,
     "language lang languageid sprache langue idioma lengua lingua língua taal språk sprog kieli język jazyk "
     "tungumál язык мова език 语言 語言 言語 언어"},
    {Column::tag, 1, "tableid table script scriptcode lgr repertoire"},
    {Column::registrar, 3, "registrarid clid registrarclid registrarhandle sponsoringregistrarid sponsorid"},
    {Column::registrar, 2,
     "registrar sponsoringregistrar registrador registraire rejestrator регистратор 注册商"},
    {Column::registrar, 1, "sponsor"},
    {Column::registrant, 4, "registrantid registranthandle registrantcontactid holderid holderhandle"},
    {Column::registrant, 3, "ownerid ownerhandle"},
    {Column::registrant, 2,
     "registrant registrantcontact holder inhaber titulaire titular registrante abonent 注册人"},
    {Column::registrant, 1, "owner"},
    {Column::bundle, 1, "bundle"},
    {Column::role, 1, "role"},
});

const HeaderWords* meaning_of(std::string_view cell) {
  static const auto by_key = [] {
    std::unordered_map<std::string, const HeaderWords*> all;
    for (const HeaderWords& each : usual_headers) {
      for (const std::string_view word : split_words(each.words)) all.emplace(header_key(word), &each);
    }
    return all;
  }();
  std::string key = header_key(cell);
  // JSON has "registrant": {"id": ...}.
  if (key.ends_with(".id") || key.ends_with(".handle")) std::erase(key, '.');
  const auto found = by_key.find(key);
  return found != by_key.end() ? found->second : nullptr;
}

}  // namespace

std::string header_key(std::string_view cell) {
  constexpr std::size_t longest_header = 200;
  std::u32string text = idna::nfd(idna::case_fold(from_utf8(cell.substr(0, longest_header))));
  // A dot stays, so that the name la.bel is no header.
  std::erase_if(text, [](char32_t c) { return c != U'.' && u_isalnum(static_cast<UChar32>(c)) == 0; });
  return to_utf8(text);
}

bool has_any(std::string_view key, std::string_view parts) {
  return std::ranges::any_of(split_words(parts),
                             [&](std::string_view part) { return key.find(part) != std::string_view::npos; });
}

int header_rank(std::string_view cell, Column column) {
  const HeaderWords* meaning = meaning_of(cell);
  return meaning != nullptr && meaning->column == column ? meaning->rank : 0;
}

bool is_usual_header(std::string_view cell) { return meaning_of(cell) != nullptr; }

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
