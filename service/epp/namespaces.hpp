#pragma once

#include <string_view>

/// What a namespace is for, told by its words. Those are cut at punctuation, at digits, and where capitals
/// begin or end: "IDNLang-1.0" has "idn" and "lang".
namespace idngate::epp {

/// The last part of the URI that is no version decides: "http://www.nic.cz/xml/epp/domain-1.4" is for
/// domains, and "http://domain.example/epp/contact/1.0" is for neither.
bool is_epp_namespace(std::string_view uri);
bool is_domain_namespace(std::string_view uri);

/// Whether a namespace or an element's name has the word idn, idna, variant or variants, or one such as
/// idntable.
bool speaks_of_idns(std::string_view name);

}  // namespace idngate::epp
