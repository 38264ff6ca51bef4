#pragma once

#include <initializer_list>

#include "core/base/diagnostics.hpp"
#include "core/base/xml.hpp"
#include "core/table/model.hpp"

/// The checks that every part of an LGR needs. Each function throws InputError.
namespace idngate::table::lgr {

constexpr std::string_view xml_namespace = "urn:ietf:params:xml:ns:lgr-1.0";

enum class Content { none, elements, text };

[[noreturn]] void fail(const xml::Element& element, std::string_view complaint);
[[noreturn]] void fail_unexpected(const xml::Element& element);

/// Refuses another namespace, other content, and attributes other than these, `comment` and `ref`.
void expect(const xml::Element& element, Content content, std::initializer_list<std::string_view> attributes);

std::string_view required(const xml::Element& element, std::string_view attribute);

/// The code points in the `cp` attribute.
std::u32string code_points_of(const xml::Element& element);

Id type_named(Definition& definition, std::string_view name, const xml::Element& element);

/// The rule that one of two opposite attributes names, such as `when` and `not-when`.
struct NamedCondition {
  std::string_view rule;
  bool negated = false;
};
std::optional<NamedCondition> condition_of(const xml::Element& element, std::string_view positive,
                                           std::string_view negative);

}  // namespace idngate::table::lgr
