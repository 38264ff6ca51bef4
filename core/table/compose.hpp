#pragma once

#include "core/table/model.hpp"

/// One table from several files, so that what tables share is written once.
namespace idngate::table {

/// Adds the entries of `part`, a text table without variants, in force from `effective`.
/// An entry that the table has already keeps the earlier date.
void include_entries(Definition& table, const Definition& part, Day effective);

/// The entries of `table`, a text table without variants, with the variants, rules and actions that
/// `source` gives them. As in any text table, a variant need not be in the repertoire.
Definition with_variants_from(const Definition& table, const Definition& source);

/// Some registries put a canonical form in the column of preferred variants, such as Latin o for Greek ο. So
/// a text table's preferred variant is activated only if the table has it, and else gets this type.
constexpr std::string_view preferred_outside = "preferred-outside";
void block_preferred_outside(Definition& table);

/// Whether this is a plain list of code points and sequences.
bool is_plain_list(const Definition& table);

}  // namespace idngate::table
