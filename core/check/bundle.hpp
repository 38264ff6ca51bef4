#pragma once

#include "core/check/verdict.hpp"
#include "core/table/variants/listing.hpp"

/// The registration bundle of a name, as far as policy alone decides it.
namespace idngate {

constexpr std::size_t max_listed_variants = 10'000;

/// Empty for a label that policy refuses, or that no table was used for.
table::VariantList variants_of(const Verdict& verdict, std::size_t limit, std::string_view disposition = {});

/// The dispositions that the name's variants could have: the conventional ones, and those of its table.
std::vector<std::string_view> dispositions_in(const Verdict& verdict);

/// Why variants cannot be asked for by this word, or nothing. A misspelling must not pass for "none".
std::string disposition_fault(const Verdict& verdict, std::string_view disposition);

/// Whether `other` is in the bundle of `name`.
std::optional<table::VariantDisposition> compare(const Verdict& name, const Verdict& other);

/// False if no name under this policy activates a variant.
bool may_activate_variants(const Policy& policy);

/// A bound on the number of variants that the name would activate. It costs one look-up a code point.
double most_activated_by(const Verdict& verdict);

/// False if that bound shows that the bundle is within `max_activated`. Counting can take milliseconds.
bool needs_counting(const Verdict& verdict);

/// Adds `bundle_too_large` if the bundle would activate too many labels.
void check_bundle_size(Verdict& verdict);

/// The variants to activate. If there are too many it adds `bundle_too_large`, and gives none.
std::vector<table::ListedVariant> variants_to_activate(Verdict& verdict);

}  // namespace idngate
