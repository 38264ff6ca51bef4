#pragma once

#include <array>
#include <string_view>

namespace idngate::epp {

/// What an element of an extension holds.
enum class Meaning {
  tag,
  tag_in_pairs,  ///< "IDNLang=de" among other such pairs.
  unicode_name,
  variant,
};

struct DialectElement {
  std::string_view space;

  /// Local names from the child of <extension> down, all in `space`. A leading * stands for any elements.
  std::string_view path;
  Meaning meaning;
};

constexpr std::string_view idnmap = "urn:ietf:params:xml:ns:idn-1.0";
constexpr std::string_view verisign = "http://www.verisign.com/epp/idnLang-1.0";
constexpr std::string_view core = "http://xmlns.corenic.net/epp/idn-1.0";
constexpr std::string_view tango = "http://xmlns.tango-rs.net/epp/idn-1.0";
constexpr std::string_view afilias = "urn:afilias:params:xml:ns:idn-1.0";
constexpr std::string_view ari = "urn:ar:params:xml:ns:idn-1.0";
constexpr std::string_view neulevel = "urn:ietf:params:xml:ns:neulevel-1.0";
constexpr std::string_view neulevel_unversioned = "urn:ietf:params:xml:ns:neulevel";
constexpr std::string_view key_systems = "http://www.key-systems.net/epp/keysys-1.0";

/// A new dialect is a new row.
constexpr auto dialect_elements = std::to_array<DialectElement>({
    {idnmap, "data/table", Meaning::tag},
    {idnmap, "*/language", Meaning::tag},
    {idnmap, "data/uname", Meaning::unicode_name},
    {verisign, "tag", Meaning::tag},
    {core, "create/lang", Meaning::tag},
    {core, "create/script", Meaning::tag},
    {core, "check/lang", Meaning::tag},
    {core, "check/script", Meaning::tag},
    {core, "create/variants/nameVariant", Meaning::variant},
    {tango, "create/lang", Meaning::tag},
    {tango, "create/script", Meaning::tag},
    {tango, "check/lang", Meaning::tag},
    {tango, "check/script", Meaning::tag},
    {tango, "create/variants/nameVariant", Meaning::variant},
    {afilias, "create/script", Meaning::tag},
    {afilias, "check/script", Meaning::tag},
    {ari, "create/languageTag", Meaning::tag},
    {neulevel, "*/unspec", Meaning::tag_in_pairs},
    {neulevel_unversioned, "*/unspec", Meaning::tag_in_pairs},
    {key_systems, "create/domain/idn-language", Meaning::tag},
});

/// The namespaces of a frame itself. A response uses those of its command.
struct Namespaces {
  std::string_view epp;
  std::string_view domain;
};

constexpr auto frame_namespaces = std::to_array<Namespaces>({
    {"urn:ietf:params:xml:ns:epp-1.0", "urn:ietf:params:xml:ns:domain-1.0"},
    {"http://www.dns.pl/nask-epp-schema/epp-2.1", "http://www.dns.pl/nask-epp-schema/domain-2.1"},
});

}  // namespace idngate::epp
