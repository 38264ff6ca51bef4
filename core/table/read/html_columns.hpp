#pragma once

#include <string>
#include <string_view>
#include <vector>

/// What the cells of a page's table mean.
namespace idngate::table {

enum class ColumnMeaning {
  unknown,
  entry,
  preferred,
  variants,
  note,
  status,    ///< It says whether the row's entry may be registered.
  excluded,  ///< It has code points that may not be, or marks the row as one.
};

/// It goes by whole words, so that "Decomposition" is not taken for "Dec".
ColumnMeaning meaning_of_header(std::string_view header);

/// Whether a cell in a column of this meaning says that the row's entry is not to be registered.
bool excludes_row(std::string_view cell, ColumnMeaning meaning);

/// "U+00E4 ..." or "0x00E4 ..."
bool has_code_point_prefix(std::string_view text);
bool is_bare_code_point(std::string_view text);

struct VariantCell {
  std::vector<std::string> variants;  ///< Each is code points with spaces between them.
  std::vector<std::string> glyphs;    ///< The characters that stand beside them, or alone.
};

/// "U+00F2, ó (U+00F3)" has two variants and one glyph.
VariantCell read_variant_cell(std::string_view text);

}  // namespace idngate::table
