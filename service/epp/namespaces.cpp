#include "service/epp/namespaces.hpp"

#include "core/base/text.hpp"

namespace idngate::epp {
namespace {

bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

/// Removes the next word from `rest`. Empty at the end.
std::string_view take_word(std::string_view& rest) {
  while (!rest.empty() && !is_upper(rest[0]) && !is_lower(rest[0])) rest.remove_prefix(1);
  std::size_t size = 0;
  while (size < rest.size() && is_upper(rest[size])) ++size;
  if (size > 1 && size < rest.size() && is_lower(rest[size])) {
    // The last capital begins the next word, as in "XMLName". "IDNs" and "IDNtable" are read the safe way.
    if (!equal_ignoring_case(rest.substr(0, size), "idn")) --size;
  } else {
    while (size < rest.size() && is_lower(rest[size])) ++size;
  }
  const std::string_view word = rest.substr(0, size);
  rest.remove_prefix(size);
  return word;
}

bool has_word(std::string_view text, std::initializer_list<std::string_view> wanted) {
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    if (std::ranges::any_of(wanted,
                            [word](std::string_view each) { return equal_ignoring_case(word, each); }))
      return true;
  }
  return false;
}

std::string_view subject_of(std::string_view uri) {
  while (!uri.empty()) {
    const std::size_t start = uri.find_last_of("/:") + 1;
    if (uri.find_first_not_of("0123456789.-_v", start) != std::string_view::npos) return uri.substr(start);
    uri = uri.substr(0, start == 0 ? 0 : start - 1);
  }
  return {};
}

bool names_another_object(std::string_view subject) {
  return has_word(subject, {"contact", "host", "nsset", "keyset", "nsgroup", "keygroup", "registrar", "org"});
}

}  // namespace

bool is_epp_namespace(std::string_view uri) {
  const std::string_view subject = subject_of(uri);
  return has_word(subject, {"epp"}) && !names_another_object(subject);
}

bool is_domain_namespace(std::string_view uri) {
  const std::string_view subject = subject_of(uri);
  return has_word(subject, {"domain", "domains"}) && !names_another_object(subject);
}

bool speaks_of_idns(std::string_view name) {
  return has_word(name, {"idn", "idna", "idntable", "idnlang", "idnlanguage", "idntag", "idnscript",
                         "variant", "variants"});
}

}  // namespace idngate::epp
